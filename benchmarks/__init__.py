"""Measurements of speed. docs/ has their current figures."""
