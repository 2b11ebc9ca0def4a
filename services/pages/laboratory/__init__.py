"""The laboratory: the morning's results, the press's sheet, and a pour's tests."""
