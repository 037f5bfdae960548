"""Compare planning methods: python -m benchmarks.engine [FOLDER].

`__main__` prints the table and `run` measures one row of it. `books` makes up the problems, and
`first_fit` is the simple rule to compare with.
"""
