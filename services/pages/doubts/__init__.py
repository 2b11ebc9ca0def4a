"""Doubts and corrections: asking before saving, and settling."""
