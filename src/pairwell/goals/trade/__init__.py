"""Top trading cycles."""
