"""Drawings of a piece and its rigging, as SVG."""
