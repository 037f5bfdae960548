"""Make better plans. `steps` calls `fill_rough_cut`, `postpone`, `improve` and `tidy`.

- `fill_rough_cut` turns a solution of the rough cut into pours.
- `postpone` pours beams as late as their due days allow.
- `improve` tries moves until time is up: `expedite` brings beams forward, and `redo_part` plans a
  few pours afresh.
- `tidy` moves idle space to the last days and gathers each order's beams.
"""
