"""Anchor system."""
