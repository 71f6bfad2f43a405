"""One pool into groups of any size."""
