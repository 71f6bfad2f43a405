"""Every whole stable matching of any market: listed lazily, or counted."""
