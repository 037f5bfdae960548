"""What the factory intends to cast. `planning` is the way in.

planning   creates, copies, replans and deletes plans
promises   works out a delivery date for an enquiry
board/     moves and pins pours by hand
snapshot/  a plan's own copy of the factory, and the bridge to the engine
worker/    solves plans in the background
schedule/  releases a plan, and says which of its pours are still to cast
steel/     plans how each day's steel is cut, and how much to buy

`layouts`, `colours`, `tables` and `wording` prepare a plan for `views/`, `charts/` and `exports/`.
"""
