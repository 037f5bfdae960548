"""The stock of finished beams. Call it through the names below.

A beam in the yard is either free or held for one order line, so none can be promised twice.

ledger        posts movements, and alone changes the running totals
later_counts  keeps stock as counted when a movement happened before the count
receiving     beams from the forms
reservations  beams held for orders
yard          counts and scrap
deliveries    beams that leave
shortages     beams that left before they were made
"""

from orders.stock.deliveries import deliver, deliver_load, undo_delivery, undo_load
from orders.stock.later_counts import counted_during, standing_counts
from orders.stock.receiving import Lot, receive
from orders.stock.reservations import give_back, reserve, reserve_again, settle
from orders.stock.shortages import find_shortage
from orders.stock.yard import count, count_many, scrap, undo, undo_count_sheet

__all__ = [
    "Lot",
    "count",
    "count_many",
    "counted_during",
    "deliver",
    "deliver_load",
    "find_shortage",
    "give_back",
    "receive",
    "reserve",
    "reserve_again",
    "scrap",
    "settle",
    "standing_counts",
    "undo",
    "undo_count_sheet",
    "undo_delivery",
    "undo_load",
]
