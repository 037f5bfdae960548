"""The worker processes and their broker."""
