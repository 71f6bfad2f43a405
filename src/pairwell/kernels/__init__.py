"""Array code, compiled on large markets. It knows no names and no files."""
