"""The best stable matching where any two may be paired, but few listed each other."""
