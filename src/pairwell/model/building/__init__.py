"""Turn names, rankings and arrays into a `Market`, validating once."""
