"""A simulated month: orders arrive, the day is cast, some beams are scrapped, the rest replanned.

`__main__` runs it for each method. `factory` plays the days, `methods` makes the plans, and
`steel` cuts the trusses.
"""
