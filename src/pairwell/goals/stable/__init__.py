"""The stable goal: no two would both rather be with each other."""
