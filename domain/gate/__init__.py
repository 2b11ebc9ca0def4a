"""The gate: one pure function of the evidence and the time."""
