"""What really happened in the forms and at the saw. It knows no plan.

`castings` is the way in: it records, corrects and removes castings. `stripping` takes their beams
into the yard, `allocation` says whose they are, and `owed` what each order still lacks.

`cuttings` records steel as cut, in `patterns`, and `rack` holds its offcuts.
"""
