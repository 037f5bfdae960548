"""A reading into the order book, whole or not at all."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from django.utils.translation import gettext as _

from orders import book
from orders.importing.results import Line, Objection, Reading
from orders.importing.tables.vocabulary import Field
from orders.models import Order, OrderLine, Section
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.names import name_key
from planner.common.refusal import Refusal


class ImportRefused(Refusal):
    def __init__(self, problems: list[Objection]) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


@factory_lock()
def import_orders(user: Actor, reading: Reading, *, again: bool = False) -> list[Order]:
    """`again` vouches that orders without numbers are new, though the book has their like."""
    if problems := obstacles(reading, again=again):
        raise ImportRefused(problems)
    numbers = _free_numbers()
    drafts = [
        book.OrderDraft(
            number=lines[0].order or next(numbers),
            customer=lines[0].customer,
            due_date=lines[0].due,
            lines=[book.LineDraft(x.section, x.length_mm, x.quantity, x.mark) for x in lines],
        )
        for lines in reading.orders
    ]
    return book.add_orders(user, drafts)


def obstacles(reading: Reading, *, again: bool = False) -> list[Objection]:
    """All that stops the import: the file's own problems, its gaps and what the book holds."""
    problems = [*gaps(reading), *reading.problems, *_taken_numbers(reading)]
    return problems or ([] if again else list(_lookalikes(reading)))


def gaps(reading: Reading) -> Iterator[Objection]:
    for name in (Field.CUSTOMER, Field.SECTION):
        if reading.lines and not any(getattr(line, name) for line in reading.lines):
            yield Objection(
                _("The file does not give “%(field)s”.") % {"field": name.label}, asks=name
            )


def new_sections(reading: Reading) -> list[str]:
    known = set(Section.objects.values_list("key", flat=True))
    named = dict.fromkeys(line.section for line in reading.lines if line.section)
    return [name for name in named if name_key(name) not in known]


def longest_beams(reading: Reading) -> list[tuple[str, int]]:
    """The longest beam asked of each section that the factory has, under the factory's name."""
    by_length = sorted(reading.lines, key=lambda line: line.length_mm)
    longest = {line.section: line.length_mm for line in by_length}
    names = dict(Section.objects.values_list("key", "name"))
    return [(names[key], mm) for name, mm in longest.items() if (key := name_key(name)) in names]


def _taken_numbers(reading: Reading) -> Iterator[Objection]:
    firsts = {name_key(lines[0].order): lines[0] for lines in reading.orders if lines[0].order}
    taken = Order.objects.select_related("customer").in_bulk(firsts, field_name="key")
    for key, line in firsts.items():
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
        yield Objection(cause % about, line.place, "order_prefix")


def _lookalikes(reading: Reading) -> Iterator[Objection]:
    """Without the file's own number to go by, an order is known by its customer and its beams."""
    unnumbered = [
        lines
        for lines in reading.orders
        if reading.is_prefixed or Field.ORDER not in lines[0].cells
    ]
    booked = _booked_beams({name_key(lines[0].customer) for lines in unnumbered})
    for lines in unnumbered:
        if number := booked.get((name_key(lines[0].customer), _beams(lines))):
            cause = _("order %(number)s already has exactly these beams for this customer.")
            yield Objection(cause % {"number": number}, lines[0].place, "again")


Beams = frozenset[tuple[tuple[str, int], int]]  # the quantity of each section key and length


def _beams(lines: Iterable[Line]) -> Beams:
    beams: Counter[tuple[str, int]] = Counter()
    for line in lines:
        beams[name_key(line.section), line.length_mm] += line.quantity
    return frozenset(beams.items())


def _booked_beams(customers: set[str]) -> dict[tuple[str, Beams], str]:
    """Order numbers, by customer key and beams."""
    rows = (
        OrderLine.objects.filter(archived=False, order__customer__key__in=customers)
        .exclude(order__status=Order.Status.CANCELLED)
        .values_list(
            "order__customer__key",
            "order__number",
            "beam_type__section__key",
            "beam_type__length_mm",
            "quantity",
        )
    )
    orders: dict[tuple[str, str], Counter[tuple[str, int]]] = defaultdict(Counter)
    for customer, number, section, length_mm, quantity in rows:
        orders[customer, number][section, length_mm] += quantity
    return {(who, frozenset(beams.items())): number for (who, number), beams in orders.items()}


def _free_numbers() -> Iterator[str]:
    taken = set(Order.objects.values_list("key", flat=True))
    yield from (text for text in map(str, count(int(book.next_number()))) if text not in taken)
