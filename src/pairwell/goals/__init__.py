"""A folder per goal. `table.py` lists them, and `engine/` holds what they share."""
