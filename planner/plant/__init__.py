"""What the factory has: forms (`inventory`), working days (`calendar`) and a yard (`leaving`).

`models` also holds the daily limits, whose input forms are in `limit_forms`.
"""
