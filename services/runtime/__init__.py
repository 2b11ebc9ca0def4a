"""Running and supervising the parts."""
