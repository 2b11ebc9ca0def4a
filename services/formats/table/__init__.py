"""The one reader and the one writer of tables: CSV and xlsx as people really save them."""
