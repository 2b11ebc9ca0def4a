"""The plant's use cases."""
