"""A plant with a long history, loaded in bulk."""
