"""What every page shares: the guard, forms, templates and live updates."""
