"""Work on a plan by hand. `edits` is the way in, and the only part that writes.

edits    moves pours and beams, takes moves back, and pins
draft    what a move would change, and whether the verifier accepts it
places   every place that can take what was picked up
grid     the rows and cells that the board shows
spots    how the page and the server name a place on the board
"""
