"""Evidence for the gate, and a lift's life."""
