"""The local page: a thin front over the public functions, for people without a terminal."""
