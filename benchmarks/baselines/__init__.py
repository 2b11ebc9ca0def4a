"""What the figures are compared with. Each runs as a process of its own."""
