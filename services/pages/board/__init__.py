"""The plant board: the pages of the production lead and the engineer."""
