"""Backups and upgrades. `backups` is the way in."""
