"""The default method. `steps` is the place to start reading."""
