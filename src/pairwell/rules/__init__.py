"""The organiser's rules: a class each, listed in `table.py`."""
