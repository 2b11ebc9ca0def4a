"""Lifting sheets, parts lists, recorded anchors and the catalogue."""
