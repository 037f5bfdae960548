"""How many characters the order book takes for each field that is a name."""

from typing import Any

from django.db.models import Model

from orders.importing.tables.vocabulary import Field
from orders.models import Customer, Order, OrderLine, Section


def _max_length(model: type[Model], name: str) -> int:
    column: Any = model._meta.get_field(name)
    return int(column.max_length)


MAX_LENGTHS = {
    Field.ORDER: _max_length(Order, "number"),
    Field.CUSTOMER: _max_length(Customer, "name"),
    Field.REFERENCE: _max_length(Order, "reference"),
    Field.SECTION: _max_length(Section, "name"),
    Field.MARK: _max_length(OrderLine, "mark"),
}
