"""The popular goal: no other arrangement would win a vote."""
