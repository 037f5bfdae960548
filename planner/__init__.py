"""Castplan: production planning for precast concrete beam factories."""
