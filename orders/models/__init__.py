from orders.models.book import Order, OrderLine
from orders.models.catalogue import BeamType, Customer, Material, MaterialUse, Named, Section
from orders.models.ledger import Delivery, Movement
from orders.models.trail import Change, Submission

__all__ = [
    "BeamType",
    "Change",
    "Customer",
    "Delivery",
    "Material",
    "MaterialUse",
    "Movement",
    "Named",
    "Order",
    "OrderLine",
    "Section",
    "Submission",
]
