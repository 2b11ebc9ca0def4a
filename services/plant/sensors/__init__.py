"""The sensors that the plant hears, and how their messages are read."""
