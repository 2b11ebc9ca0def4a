"""What reads across features, for pages, lists and papers. It changes nothing."""
