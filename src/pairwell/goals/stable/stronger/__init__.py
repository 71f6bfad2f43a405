"""Strong and super stability."""
