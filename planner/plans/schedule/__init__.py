"""The one plan that the factory works to. `release` is the way in."""
