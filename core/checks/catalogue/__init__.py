"""The level and title of each finding, by subject. `kinds` gathers them."""
