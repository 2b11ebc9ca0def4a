"""Orders, their designs and their pieces."""
