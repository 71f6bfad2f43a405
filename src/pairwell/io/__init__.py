"""Files in and out: bytes -> table -> layout -> `Market`, and the writers."""
