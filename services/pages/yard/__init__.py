"""Rigs, loads, and what becomes of a piece."""
