"""What every use case stands on: transactions, events, jobs, paging and settings."""
