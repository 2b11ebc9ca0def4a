"""Which rules decided a lift. It is stored in the lift's evidence, where the event log's hash covers it."""

FIRST_RULES = 1
"""Those of release 0.1.0, whose evidence names no version."""

RULES_VERSION = 2
"""Raise it with any change, after a release, that can give stored evidence another verdict."""
