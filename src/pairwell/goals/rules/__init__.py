"""The organiser's rules and `keep`, for every goal."""
