"""Drawings and documents. They are made from domain values alone, and touch no database."""
