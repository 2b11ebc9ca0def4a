"""The plant's catalogue of anchors and devices."""
