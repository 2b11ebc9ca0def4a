"""Pours, readings and tests: the evidence of strength."""
