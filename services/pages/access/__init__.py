"""Signing in, and the pages for users, tablets and tokens."""
