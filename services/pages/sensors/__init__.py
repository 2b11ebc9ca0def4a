"""Teaching what devices send, and how long readings are kept."""
