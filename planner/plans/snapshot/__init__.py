"""A plan's own copy of the factory. `take` is the way in."""
