"""Residents who apply as couples."""
