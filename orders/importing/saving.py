"""Save a reading to the order book, whole or not at all, and say what stands in the way."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders import book
from orders.importing.results import Line, Objection, Reading
from orders.importing.tables.vocabulary import Field
from orders.models import Order, OrderLine, Section
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.names import name_key
from planner.common.refusal import Refusal

BeamCounts = Counter[tuple[str, int]]  # by section key and length


class _Contents(NamedTuple):
    """What an order is known by when it has no number to go by."""

    customer_key: str
    beams: frozenset[tuple[tuple[str, int], int]]  # the items of its BeamCounts


class ImportRefused(Refusal):
    def __init__(self, problems: list[Objection]) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


@factory_lock()
def import_orders(user: Actor, reading: Reading, *, again: bool = False) -> list[Order]:
    """Add the orders. `again` vouches that they are new, though the book has their like."""
    if problems := obstacles(reading, again=again):
        raise ImportRefused(problems)

    free_numbers = _free_numbers()
    drafts = []
    for lines in reading.orders:
        first = lines[0]
        draft = book.OrderDraft(
            number=first.order or next(free_numbers),
            customer=first.customer,
            due_date=first.due,
            lines=[_line_draft(line) for line in lines],
        )
        drafts.append(draft)

    return book.add_orders(user, drafts)


def obstacles(reading: Reading, *, again: bool = False) -> list[Objection]:
    """All that stops the import: the file's own problems, its gaps and what the book holds."""
    problems = [*gaps(reading), *reading.problems, *_taken_numbers(reading)]
    if problems or again:
        return problems
    return list(_lookalikes(reading))


def gaps(reading: Reading) -> Iterator[Objection]:
    """Ask for a customer or a section that no line has."""
    needed = [Field.SECTION] if reading.is_count else [Field.CUSTOMER, Field.SECTION]
    for name in needed:
        if reading.lines and not any(line.get(name) for line in reading.lines):
            cause = _("The file does not give “%(field)s”.")
            yield Objection(cause % {"field": name.label}, asks=name)


def new_sections(reading: Reading) -> list[str]:
    known = set(Section.objects.values_list("key", flat=True))
    named = dict.fromkeys(line.section for line in reading.lines if line.section)
    return [name for name in named if name_key(name) not in known]


def longest_beams(reading: Reading) -> list[tuple[str, int]]:
    """The longest beam asked of each section that the factory has, under the factory's name."""
    shortest_first = sorted(reading.lines, key=lambda line: line.length_mm)
    longest_mm = {line.section: line.length_mm for line in shortest_first}
    factory_names = dict(Section.objects.values_list("key", "name"))

    beams = []
    for section, length_mm in longest_mm.items():
        key = name_key(section)
        if key in factory_names:
            beams.append((factory_names[key], length_mm))
    return beams


def _line_draft(line: Line) -> book.LineDraft:
    return book.LineDraft(line.section, line.length_mm, line.quantity, line.mark)


def _taken_numbers(reading: Reading) -> Iterator[Objection]:
    first_lines = [lines[0] for lines in reading.orders]
    by_key = {name_key(line.order): line for line in first_lines if line.order}
    taken = Order.objects.select_related("customer").in_bulk(by_key, field_name="key")

    for key, line in by_key.items():
        if key not in taken:
            continue

        customer = taken[key].customer
        if customer.key == name_key(line.customer):
            cause = _(
                "order %(number)s already exists. Was this file imported before? "
                "If not, give its order numbers a prefix."
            )
        else:
            cause = _(
                "order %(number)s already exists for %(customer)s. "
                "Give this file's order numbers a prefix."
            )
        about = {"number": line.order, "customer": customer.name}
        yield Objection(cause % about, line.place, asks="order_prefix")


def _lookalikes(reading: Reading) -> Iterator[Objection]:
    """Ask about orders without the file's own number whose contents are in the book already."""
    unnumbered = [
        lines
        for lines in reading.orders
        if reading.is_prefixed or Field.ORDER not in lines[0].cells
    ]
    customer_keys = {name_key(lines[0].customer) for lines in unnumbered}
    booked = _booked_numbers(customer_keys)

    for lines in unnumbered:
        if number := booked.get(_contents(lines)):
            cause = _("order %(number)s already has exactly these beams for this customer.")
            yield Objection(cause % {"number": number}, lines[0].place, asks="again")


def _contents(lines: list[Line]) -> _Contents:
    beams: BeamCounts = Counter()
    for line in lines:
        beams[name_key(line.section), line.length_mm] += line.quantity
    return _Contents(name_key(lines[0].customer), frozenset(beams.items()))


def _booked_numbers(customer_keys: set[str]) -> dict[_Contents, str]:
    """The numbers of these customers' orders, by their contents."""
    rows = (
        OrderLine.objects.filter(archived=False, order__customer__key__in=customer_keys)
        .exclude(order__status=Order.Status.CANCELLED)
        .values_list(
            "order__customer__key",
            "order__number",
            "beam_type__section__key",
            "beam_type__length_mm",
            "quantity",
        )
    )

    orders: dict[tuple[str, str], BeamCounts] = defaultdict(Counter)
    for customer_key, number, section_key, length_mm, quantity in rows:
        orders[customer_key, number][section_key, length_mm] += quantity

    return {
        _Contents(customer_key, frozenset(beams.items())): number
        for (customer_key, number), beams in orders.items()
    }


def _free_numbers() -> Iterator[str]:
    taken = set(Order.objects.values_list("key", flat=True))
    for number in count(int(book.next_number())):
        if str(number) not in taken:
            yield str(number)
