"""Lines into orders: one spelling for each name, one customer and due date for each order."""

from collections import defaultdict
from datetime import date
from functools import cache

from django.utils.translation import gettext as _

from orders.importing.results import Choices, Line, Reading
from orders.importing.tables.vocabulary import Field
from orders.models import Order
from planner.common.names import name_key

CUSTOMER_IN_PREFIX = "{customer}"


def collate(reading: Reading, choices: Choices) -> None:
    for name in (Field.ORDER, Field.CUSTOMER, Field.SECTION):
        _spell_alike(reading.lines, name)
    if choices.prefix:
        _prefix_numbers(reading, choices)
    _supply(reading, choices, Field.ORDER)
    orders: dict[object, list[Line]] = defaultdict(list)
    for line in reading.lines:
        orders[line.order or (line.place.sheet, line.customer, line.due)].append(line)
    reading.orders = list(orders.values())
    for lines in reading.orders:
        _agree(reading, lines, Field.CUSTOMER)
        _agree(reading, lines, Field.DUE)
        if not choices.again:
            _refuse_copies(reading, lines)
    for name in (Field.CUSTOMER, Field.DUE, Field.SECTION):
        _supply(reading, choices, name)


def _spell_alike(lines: list[Line], name: Field) -> None:
    """The first spelling wins: “tr08645” becomes the “TR 08645” of an earlier row."""
    first: dict[str, str] = {}
    spelling = cache(lambda text: first.setdefault(name_key(text), text))
    for line in lines:
        setattr(line, name, spelling(getattr(line, name)))


def _prefix_numbers(reading: Reading, choices: Choices) -> None:
    """Customers number their orders each in their own way, and the book has each number once."""
    longest = Order._meta.get_field("number").max_length or 0
    customers = {line.order: line.customer for line in reversed(reading.lines) if line.customer}
    supplied = str(choices.supplied.get(Field.CUSTOMER, ""))
    for line in reading.lines:
        if line.order:
            room = longest - len(choices.prefix.replace(CUSTOMER_IN_PREFIX, "") + line.order)
            customer = (line.customer or customers.get(line.order, supplied))[: max(room, 0)]
            line.order = choices.prefix.replace(CUSTOMER_IN_PREFIX, customer) + line.order
        if len(line.order) > longest:
            cause = _("With the prefix, an order number is longer than %(most)d characters.")
            reading.refuse(cause % {"most": longest}, asks="order_prefix")


def _agree(reading: Reading, lines: list[Line], name: Field) -> None:
    first = next((line for line in lines if getattr(line, name)), lines[0])
    value = getattr(first, name)
    for line in lines:
        if (own := getattr(line, name)) and own != value:
            cause = _("“%(field)s” is %(own)s, but row %(row)d has %(value)s for order %(order)s.")
            about = {"own": own, "row": first.place.row, "value": value, "order": line.order}
            cause %= {"field": name.label, **about}
            if name is Field.CUSTOMER:
                hint = _("If these are two orders, give the prefix “{customer}-”.")
                reading.refuse(f"{cause} {hint}", line.place, "order_prefix")
            else:
                reading.refuse(cause, line.place)
        setattr(line, name, value)


def _supply(reading: Reading, choices: Choices, name: Field) -> None:
    """Fill the gaps with the planner's value. Without one, a gap among filled rows is an error."""
    gaps = [line for line in reading.lines if not getattr(line, name)]
    if gaps:
        reading.lacking.add(name)
    if value := choices.supplied.get(name):
        for line in gaps:
            setattr(line, name, value if isinstance(value, date) else str(value))
    elif name is not Field.DUE and len(gaps) < len(reading.lines):
        for line in gaps:
            if name not in line.cells:  # or it is there but bad, and already named
                reading.refuse(
                    _("“%(field)s” is missing.") % {"field": name.label}, line.place, name
                )


def _refuse_copies(reading: Reading, lines: list[Line]) -> None:
    """An order's lines again, on another sheet or under another caption with its number."""
    copies: dict[object, list[Line]] = defaultdict(list)
    for line in lines:
        copies[line.place.sheet, line.origins.get(Field.ORDER)].append(line)
    seen: dict[object, Line] = {}
    for copy in copies.values():
        beams = tuple((line.section, line.length_mm, line.quantity, line.mark) for line in copy)
        if seen.setdefault(beams, copy[0]) is not copy[0]:
            cause = _("order %(order)s has the same lines again (%(place)s). Is it a copy?")
            about = {"order": copy[0].order, "place": seen[beams].place}
            reading.refuse(cause % about, copy[0].place, "again")
