"""Solving in the background. `jobs` is the way in."""
