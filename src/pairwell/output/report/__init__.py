"""A result as a page: the report, the hand-out and Jupyter's table."""
