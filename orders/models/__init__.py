from orders.models.book import Order, OrderLine
from orders.models.catalogue import BeamType, Customer, Material, MaterialUse, Section
from orders.models.ledger import Delivery, Movement

__all__ = [
    "BeamType",
    "Customer",
    "Delivery",
    "Material",
    "MaterialUse",
    "Movement",
    "Order",
    "OrderLine",
    "Section",
]
