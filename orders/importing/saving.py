"""Save a reading to the order book, whole or not at all, and say what stands in the way."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from django.utils.translation import gettext as _

from orders import book
from orders.importing import revisions
from orders.importing.cells import Cause
from orders.importing.results import Choices, Line, Objection, Reading, abridged
from orders.importing.revisions import Beam, Matching
from orders.importing.tables.vocabulary import Field
from orders.models import Order, OrderLine, Section
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.names import name_key
from planner.common.refusal import Refusal


class _Contents(NamedTuple):
    """What an order is known by when it has no number to go by."""

    customer_key: str
    beams: frozenset[tuple[Beam, int]]


class Imported(NamedTuple):
    added: list[Order]
    updated: list[Order]


class ImportRefused(Refusal):
    def __init__(self, problems: list[Objection]) -> None:
        self.problems = abridged(problems)
        super().__init__("\n".join(map(str, self.problems)))


@factory_lock()
def import_orders(
    user: Actor, reading: Reading, choices: Choices, seen: str | None = None
) -> Imported:
    """Add the new orders and update the revised ones. `seen` is the fingerprint of a preview."""
    matching = revisions.match(reading, again=choices.again)
    if problems := obstacles(reading, matching, choices, seen):
        raise ImportRefused(problems)

    updated = []
    for arrival in matching.revisions:
        assert arrival.booked
        draft = arrival.draft()
        book.find_or_add_beam_types(draft.lines)  # an import may add sections, and an edit may not
        updated.append(book.save_order(user, draft, arrival.booked))

    new = [arrival for arrival in matching.arrivals if not arrival.booked]
    free_numbers = _free_numbers()
    for arrival in new:
        arrival.number = arrival.number or next(free_numbers)

    added = book.add_orders(user, [arrival.draft() for arrival in new])
    return Imported(added, updated)


def obstacles(
    reading: Reading, matching: Matching, choices: Choices, seen: str | None = None
) -> list[Objection]:
    """All that stops the import: the file's own problems, its gaps and what the book holds."""
    problems = [*gaps(reading), *reading.problems, *_taken_numbers(matching)]
    if not choices.update:
        problems += _known_orders(matching)
    if not reading.problems:  # or a bad cell would count as no beams
        problems += _below_delivered(matching)

    if choices.update and seen not in (None, matching.fingerprint):
        cause = _("Someone changed an order just now. Check what differs, and import again.")
        problems.append(Objection(cause))

    if problems or choices.again:
        return problems
    return list(_lookalikes(reading, matching))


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


def _taken_numbers(matching: Matching) -> Iterator[Objection]:
    for line, order in matching.clashes:
        if order.customer.key == name_key(line.customer):
            wording = _(
                "order %(number)s already exists, and is cancelled. "
                "Restore it, or give this file's order numbers a prefix."
            )
        else:
            wording = _(
                "order %(number)s already exists for %(customer)s. "
                "Give this file's order numbers a prefix."
            )
        cause = Cause(wording, number=line.order, customer=order.customer.name)
        yield Objection(cause, line.place, asks="order_prefix")


def _known_orders(matching: Matching) -> Iterator[Objection]:
    """Offer to update the orders that the book has, if the file brings anything new."""
    has_news = any(each.is_revision or not each.booked for each in matching.arrivals)

    for arrival in matching.arrivals:
        if not arrival.booked:
            continue

        if not arrival.first.order:
            wording = _("order %(number)s already has this customer and reference.")
            other_way = "again"
        elif arrival.is_revision:
            wording = _("order %(number)s already exists, and this file differs from it.")
            other_way = "order_prefix"
        else:
            wording = _(
                "order %(number)s already exists. Was this file imported before? "
                "If not, give its order numbers a prefix."
            )
            other_way = "order_prefix"

        cause = Cause(wording, number=arrival.number)
        yield Objection(cause, arrival.first.place, asks="update" if has_news else other_way)


def _below_delivered(matching: Matching) -> Iterator[Objection]:
    for arrival in matching.revisions:
        if beams := arrival.delivered_for_nothing:
            wording = _(
                "the file leaves out beams of order %(number)s that are delivered: %(beams)d. "
                "Put them back in the file, or record their return."
            )
            cause = Cause(wording, number=arrival.number, beams=beams)
            yield Objection(cause, arrival.first.place)


def _lookalikes(reading: Reading, matching: Matching) -> Iterator[Objection]:
    """Ask about orders without the file's own number whose contents are in the book already."""
    unnumbered = [
        arrival.lines
        for arrival in matching.arrivals
        if not arrival.booked and (reading.is_prefixed or Field.ORDER not in arrival.first.cells)
    ]
    customer_keys = {name_key(lines[0].customer) for lines in unnumbered}
    booked = _booked_numbers(customer_keys)

    for lines in unnumbered:
        if number := booked.get(_contents(lines)):
            wording = _("order %(number)s already has exactly these beams for this customer.")
            yield Objection(Cause(wording, number=number), lines[0].place, asks="again")


def _contents(lines: list[Line]) -> _Contents:
    beams: Counter[Beam] = Counter()
    for line in lines:
        beams[Beam.of(line)] += line.quantity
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
            "beam_type__extra_bars",
            "quantity",
        )
    )

    orders: dict[tuple[str, str], Counter[Beam]] = defaultdict(Counter)
    for customer_key, number, section_key, length_mm, extra_bars, quantity in rows:
        orders[customer_key, number][Beam(section_key, length_mm, extra_bars)] += quantity

    return {
        _Contents(customer_key, frozenset(beams.items())): number
        for (customer_key, number), beams in orders.items()
    }


def _free_numbers() -> Iterator[str]:
    taken = set(Order.objects.values_list("key", flat=True))
    for number in count(int(book.next_number())):
        if str(number) not in taken:
            yield str(number)
