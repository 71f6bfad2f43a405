"""From bytes to text and tables, within limits."""
