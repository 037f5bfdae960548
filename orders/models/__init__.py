"""The tables of `orders`. Import them from here.

catalogue  customers, materials, sections and beam types
book       orders and their lines, written by `orders.book`
ledger     movements of stock and deliveries, written by `orders.stock`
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
from orders.models.ledger import Delivery, Movement

__all__ = [
    "MAX_CURE_DAYS",
    "BeamType",
    "Customer",
    "Delivery",
    "Material",
    "MaterialUse",
    "Movement",
    "Order",
    "OrderLine",
    "Section",
    "line_label",
]
