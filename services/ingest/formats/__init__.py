"""What sensors send, a module for each format."""
