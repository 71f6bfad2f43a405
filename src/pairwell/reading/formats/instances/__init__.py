"""The text formats of other solvers: lines -> Instance -> Choices."""
