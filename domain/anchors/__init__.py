"""Anchor systems and their catalogues."""
