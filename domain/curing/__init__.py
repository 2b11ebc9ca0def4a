"""From temperatures and tests to safe strength."""
