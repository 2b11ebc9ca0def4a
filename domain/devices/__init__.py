"""Reusable lifting devices: articles, discard criteria and status."""
