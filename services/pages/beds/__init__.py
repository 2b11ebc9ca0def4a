"""Beds: setting them up, casting on them, and the wall display."""
