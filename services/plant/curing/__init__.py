"""Mixes, pours, readings and tests: the evidence of strength."""
