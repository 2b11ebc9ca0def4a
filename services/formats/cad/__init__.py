"""What CAD sends to a precast plant's machines: PXML and Unitechnik."""
