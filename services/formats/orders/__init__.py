"""Order files: JSON, spreadsheets and IFC models."""
