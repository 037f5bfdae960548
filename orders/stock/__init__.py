"""The stock of finished beams. Call it through the names below.

A beam in the yard is either free or held for one order line, so none can be promised twice.

ledger        posts movements, and alone changes the running totals
corrections   posts those that put a slip right
receiving     beams from the forms
reservations  beams held for orders
yard          counts and scrap
availability  what could be held or delivered now
deliveries    beams that leave
"""

from orders.stock.availability import Offer, offers, take_free_beams
from orders.stock.corrections import counted_since, is_superseded, standing_counts
from orders.stock.deliveries import deliver, deliver_load, undo_delivery, undo_load
from orders.stock.receiving import Lot, receive
from orders.stock.reservations import give_back, reserve, settle
from orders.stock.yard import count, count_many, scrap, undo, undo_count_sheet

__all__ = [
    "Lot",
    "Offer",
    "count",
    "count_many",
    "counted_since",
    "deliver",
    "deliver_load",
    "give_back",
    "is_superseded",
    "offers",
    "receive",
    "reserve",
    "scrap",
    "settle",
    "standing_counts",
    "take_free_beams",
    "undo",
    "undo_count_sheet",
    "undo_delivery",
    "undo_load",
]
