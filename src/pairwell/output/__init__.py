"""Results in words and in files."""
