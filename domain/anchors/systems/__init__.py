"""A module for each anchor system: `terwa_sa_b.py` is `terwa-sa-b`, with `data/terwa-sa-b.csv`."""
