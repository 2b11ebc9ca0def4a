"""Curing reports, certificates for many pieces, and lists as spreadsheets."""
