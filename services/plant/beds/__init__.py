"""Beds: what is prepared and cast on them, the plan to strip, and how each pour stands against it."""
