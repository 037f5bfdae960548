"""Linear models of a plan, and the bounds that they prove. Start reading at `rough_cut`.

- `rough_cut` counts the pours of each day, and `exact` adds the layouts of its `periods`. Both
  write into a `plan_model`, which covers a `span` of days and counts forms in `pools`.
- `prices` says what beams and pours are worth, and `material` asks for pours worth the beams.
- `linear` solves a model in whole numbers, `relaxation` in fractions, and `rounding` makes
  those fractions whole.
- `bounds` proves what needs no search in whole numbers.
"""
