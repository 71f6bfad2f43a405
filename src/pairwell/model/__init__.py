"""Plain immutable records, and their validation. They know no files and no solvers."""
