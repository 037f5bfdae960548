"""What is made and for whom: the catalogue, the order book and the stock of finished beams.

book       the way in for every write to an order
stock      the way in for every write to the ledger
returns    beams that customers bring back, which change both
materials  the concrete and materials that beams take
extra_bars the bars that reinforce a line's beams
entry      an order as it is typed
rooms      the joists that floor a room
importing  orders and stock counts from files and pasted text
models, forms, views and urls are Django's usual parts.
"""
