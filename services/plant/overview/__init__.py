"""Read-only queries behind the board: bounded, whatever the size of the plant."""
