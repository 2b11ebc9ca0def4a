"""Temperature logs as loggers export them."""
