"""Redis streams: orders in, events out."""
