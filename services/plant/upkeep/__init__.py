"""Looking after the service: backups, verification, health and metrics."""
