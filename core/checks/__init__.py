"""Findings, the verdict that they give, and how both travel with a result."""
