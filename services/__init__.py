"""Everything with side effects. Internal."""
