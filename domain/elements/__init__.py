"""Orders, the shape of a piece, and its loads."""
