"""The example factories that a first visit offers.

`case_study.load` and `made_up.load` are the ways in. Both take their sections from `recipes`.
"""
