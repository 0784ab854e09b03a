"""Which column is which, and how several files make one table."""
