"""The engineering: no I/O but its own catalogue files, no clock, no framework. Internal."""
