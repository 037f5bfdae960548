"""Find the orders of a file in the order book, and say how the file differs from them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count
from typing import NamedTuple

from orders import book
from orders.extra_bars import ExtraBars
from orders.importing.field_lengths import MAX_LENGTHS
from orders.importing.results import Line, Reading
from orders.importing.tables.vocabulary import Field
from orders.importing.values.numbers import read_order_number
from orders.models import Order, OrderLine, line_label
from planner.common.names import name_key

BeamsMade = Callable[[Collection[int]], Mapping[int, int]]  # from order ids to beams by line id


class Beam(NamedTuple):
    """A beam type, whether or not the factory has it yet."""

    section_key: str
    length_mm: int
    extra_bars: ExtraBars

    @classmethod
    def of(cls, line: Line) -> "Beam":
        return cls(name_key(line.section), line.length_mm, line.extra_bars)


@dataclass
class Comparison:
    """One beam type and mark: how many the order has, how many the file has, and what is made."""

    beam: Beam
    label: str
    ordered: int = 0
    revised: int = 0
    cast: int = 0  # in the forms, in the yard or delivered
    delivered: int = 0


@dataclass
class Arrival:
    """An order of the file, and the order in the book that it revises, if there is one."""

    lines: list[Line]
    number: str = ""  # empty for the next free one
    reference: str = ""
    booked: Order | None = None
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def due_date(self) -> date | None:
        """A file without a date leaves the order its own."""
        if self.booked and not self.first.due:
            return self.booked.due_date
        return self.first.due

    @property
    def changed_lines(self) -> list[Comparison]:
        return [each for each in self.comparisons if each.ordered != each.revised]

    @property
    def is_revision(self) -> bool:
        """Whether the book has the order, and has it otherwise."""
        if not self.booked:
            return False
        booked_header = (self.booked.due_date, self.booked.reference)
        return bool(self.changed_lines) or (self.due_date, self.reference) != booked_header

    @property
    def beams_cast(self) -> int:
        return sum(each.cast for each in self.comparisons)

    @property
    def cast_for_nothing(self) -> int:
        """The beams made that the file does not ask for, under any mark."""
        return self._beyond_the_file(lambda each: each.cast)

    @property
    def delivered_for_nothing(self) -> int:
        return self._beyond_the_file(lambda each: each.delivered)

    def draft(self) -> book.OrderDraft:
        """What a file cannot say, such as the priority, stays as it is in the book."""
        lines = [
            book.LineDraft(line.section, line.length_mm, line.quantity, line.mark, line.extra_bars)
            for line in self.lines
        ]
        if self.booked:
            draft = book.draft_of(self.booked)
        else:
            draft = book.OrderDraft(self.number, self.first.customer, lines=[])
        return replace(draft, lines=lines, due_date=self.due_date, reference=self.reference)

    def _beyond_the_file(self, made: Callable[[Comparison], int]) -> int:
        beams: Counter[Beam] = Counter()
        for each in self.comparisons:
            beams[each.beam] += made(each) - each.revised
        return sum(surplus for surplus in beams.values() if surplus > 0)


@dataclass
class Matching:
    """A file's orders, held against the book."""

    arrivals: list[Arrival] = field(default_factory=list)
    # Orders that have a number of the file and cannot be revised: cancelled, or someone else's.
    clashes: list[tuple[Line, Order]] = field(default_factory=list)
    # Orders made for a due date that the file no longer has.
    left_over: list[Order] = field(default_factory=list)

    @property
    def revisions(self) -> list[Arrival]:
        return [arrival for arrival in self.arrivals if arrival.is_revision]

    @property
    def fingerprint(self) -> str:
        """Changes when someone saves one of the orders that the file would revise."""
        versions = [(each.booked.pk, each.booked.version) for each in self.arrivals if each.booked]
        return hashlib.sha256(str(versions).encode()).hexdigest()[:16]


def match(reading: Reading, again: bool = False, beams_made: BeamsMade | None = None) -> Matching:
    """With `again`, an order without a number is new, though the book has its reference.

    Only a caller that shows what is already cast needs `beams_made`.
    """
    by_number: dict[str, list[Arrival]] = defaultdict(list)
    matching = Matching()
    for lines in reading.orders:
        arrival = Arrival(lines, reference=lines[0].reference)
        matching.arrivals.append(arrival)
        by_number[name_key(lines[0].order)].append(arrival)

    unnumbered = by_number.pop("", [])
    booked = _booked_orders(by_number.keys())
    for arrivals in by_number.values():
        _match_number(arrivals, booked, matching, in_file=by_number)
        _refer_to_own_number(arrivals, reading)
    if not again:
        _match_references(unnumbered)

    _compare([arrival for arrival in matching.arrivals if arrival.booked], beams_made)
    return matching


def _booked_orders(keys: Iterable[str]) -> dict[str, Order]:
    """The orders with these numbers, and all that may be a later date of some order, by key."""
    orders = Order.objects.select_related("customer")
    later_dates = {order.key: order for order in orders.filter(key__regex=r"/[0-9]{1,3}$")}
    return orders.in_bulk(list(keys), field_name="key") | later_dates


def _later_numbers(number: str) -> Iterator[str]:
    """Those of an order's second and later due dates: SO-31/2, SO-31/3."""
    for position in count(2):
        suffix = f"/{position}"
        yield number[: MAX_LENGTHS[Field.ORDER] - len(suffix)] + suffix


def _match_number(
    arrivals: list[Arrival],
    booked: Mapping[str, Order],
    matching: Matching,
    in_file: Container[str],
) -> None:
    """Settle the orders of one number, of which each due date has made one."""
    first = arrivals[0].first
    holder = booked.get(name_key(first.order))

    if holder:
        later = _later_orders(first.order, booked, in_file)
        revisable = [order for order in [holder, *later] if _can_revise(order, first)]
        if not revisable or holder.customer.key != name_key(first.customer):
            matching.clashes.append((first, holder))
            return
        matching.left_over += _pair_by_date(arrivals, revisable)
    else:
        arrivals[0].number = first.order

    free_numbers = (
        number
        for number in _later_numbers(first.order)
        if name_key(number) not in booked and name_key(number) not in in_file
    )
    for arrival in arrivals:
        arrival.number = arrival.number or next(free_numbers)


def _later_orders(number: str, booked: Mapping[str, Order], in_file: Container[str]) -> list[Order]:
    """The orders that an import made for this number's later dates. It gave each a reference."""
    orders = []
    for key in map(name_key, _later_numbers(number)):
        if key not in booked:
            break
        if key not in in_file and booked[key].reference:
            orders.append(booked[key])
    return orders


def _can_revise(order: Order, line: Line) -> bool:
    return order.status != Order.Status.CANCELLED and order.customer.key == name_key(line.customer)


def _pair_by_date(arrivals: list[Arrival], orders: list[Order]) -> list[Order]:
    """Equal dates go together, and then the rest in turn. Return the orders that are left."""
    left = list(orders)
    for arrival in arrivals:
        same_date = [order for order in left if order.due_date == arrival.first.due]
        if same_date:
            _pair(arrival, same_date[0])
            left.remove(same_date[0])

    for arrival in arrivals:
        if left and not arrival.booked:
            _pair(arrival, left.pop(0))
    return left


def _pair(arrival: Arrival, order: Order) -> None:
    arrival.booked = order
    arrival.number = order.number
    arrival.reference = arrival.reference or order.reference


def _refer_to_own_number(arrivals: list[Arrival], reading: Reading) -> None:
    """Where the book's number is not the file's, the file's is the customer's reference."""
    for arrival in arrivals:
        is_renumbered = len(arrivals) > 1 or (reading.is_prefixed and not arrival.booked)
        if is_renumbered and not arrival.reference:
            own_number = arrival.first.cells.get(Field.ORDER, arrival.first.order)
            arrival.reference = read_order_number(own_number)


def _match_references(arrivals: list[Arrival]) -> None:
    """Go by the reference where it is that of one order in the file, and one open in the book."""
    in_file: dict[tuple[str, str], list[Arrival]] = defaultdict(list)
    for arrival in arrivals:
        if arrival.reference:
            in_file[name_key(arrival.first.customer), name_key(arrival.reference)].append(arrival)
    if not in_file:
        return

    in_book: dict[tuple[str, str], list[Order]] = defaultdict(list)
    live = Order.objects.filter(status__in=[Order.Status.OPEN, Order.Status.ENQUIRY])
    for order in live.exclude(reference="").select_related("customer"):
        in_book[order.customer.key, name_key(order.reference)].append(order)

    for key, alike in in_file.items():
        if len(alike) == 1 and len(in_book[key]) == 1:
            _pair(alike[0], in_book[key][0])


def _compare(arrivals: Sequence[Arrival], beams_made: BeamsMade | None) -> None:
    """Fill in the comparisons of arrivals that the book has."""
    order_ids = [arrival.booked.pk for arrival in arrivals if arrival.booked]
    saved = OrderLine.objects.filter(order__in=order_ids, archived=False)
    made = beams_made(order_ids) if beams_made else {}

    by_order: dict[int, list[OrderLine]] = defaultdict(list)
    for line in saved.select_related("beam_type__section"):
        by_order[line.order_id].append(line)

    for arrival in arrivals:
        assert arrival.booked
        arrival.comparisons = _comparisons(by_order[arrival.booked.pk], arrival.lines, made)


def _comparisons(
    saved: list[OrderLine], revised: list[Line], made: Mapping[int, int]
) -> list[Comparison]:
    rows: dict[tuple[Beam, str], Comparison] = {}

    def row(beam: Beam, section: str, mark: str) -> Comparison:
        if (beam, mark) not in rows:
            label = line_label(section, beam.length_mm, mark, beam.extra_bars)
            rows[beam, mark] = Comparison(beam, label)
        return rows[beam, mark]

    for old in saved:
        section = old.beam_type.section
        beam = Beam(section.key, old.beam_type.length_mm, old.extra_bars)
        comparison = row(beam, section.name, old.mark)
        comparison.ordered += old.quantity
        comparison.cast += made.get(old.pk, 0)
        comparison.delivered += old.delivered

    for new in revised:
        row(Beam.of(new), new.section, new.mark).revised += new.quantity

    return list(rows.values())
