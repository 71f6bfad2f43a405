"""Checkers written from the definitions. They share no logic with the solvers."""
