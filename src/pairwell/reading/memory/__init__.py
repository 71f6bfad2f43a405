"""Markets from other libraries' objects: matrices, data frames and graphs."""
