"""A different place, partner or group in each of several slots."""
