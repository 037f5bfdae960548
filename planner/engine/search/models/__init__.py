"""Linear models, and the bounds that they prove."""
