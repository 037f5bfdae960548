"""The tables of `orders`. Import them from here.

catalogue  customers, materials, sections and beam types
steel      the kinds of steel that beams hold
book       orders and their lines, written by `orders.book`
rooms      the settings by which a room becomes joists
ledger     movements of stock and what caused them, written by `orders.stock` and `orders.returns`
"""

from orders.models.book import Order, OrderLine, line_label
from orders.models.catalogue import (
    MAX_CURE_DAYS,
    BeamType,
    Customer,
    Material,
    MaterialUse,
    Section,
)
from orders.models.ledger import CountSheet, CustomerReturn, Delivery, Load, Movement, PackedLine
from orders.models.rooms import RoomSettings
from orders.models.steel import SteelKind

__all__ = [
    "MAX_CURE_DAYS",
    "BeamType",
    "CountSheet",
    "Customer",
    "CustomerReturn",
    "Delivery",
    "Load",
    "Material",
    "MaterialUse",
    "Movement",
    "Order",
    "OrderLine",
    "PackedLine",
    "RoomSettings",
    "Section",
    "SteelKind",
    "line_label",
]
