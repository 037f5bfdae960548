"""Times the web application on a large factory: python -m benchmarks.load

`__main__` is the way in. `factory` and `history` build the data, and `pages` and `whole_jobs` time
a `visitor` who uses it.
"""
