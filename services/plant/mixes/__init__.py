"""Mixes and their calibrations."""
