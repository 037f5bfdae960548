"""Keep a plan's slots, and fill them again with the orders in another sequence.

The slots hold what the rough cut knows about weekends and curing. They can pass between the
sections of one *family*, which take the same forms for the same time and use the limits alike.
"""

import random
from collections import defaultdict
from collections.abc import Mapping

from ...problem import Order, Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.in_turn import Thrift, fill_in_turn
from ..workload import NEVER, Workload, without
from .expedite import expedite

# From the fewest open days to the least waste.
THRIFTS = (
    Thrift(unfilled_share=0.15, choice_pours=0),
    Thrift(unfilled_share=0.05, choice_pours=0),
    Thrift(unfilled_share=0, choice_pours=0),
    Thrift(unfilled_share=0, choice_pours=0.7),
    Thrift(unfilled_share=0, choice_pours=1.5),
    Thrift(unfilled_share=0, choice_pours=4),
    Thrift(unfilled_share=0, choice_pours=10),
)
MOVES_AT_ONCE = (1, 1, 2, 3)  # orders that change their place in one attempt

Family = list[Section]
Places = Mapping[str, float]  # by order: about the day on which its turn comes


def take_orders_in_turn(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Fill each family's slots order by order, the started ones first if that makes none late."""
    started = {order.id: 0 for order in best.work.problem.orders if order.started}

    for family in _families(best.work):
        places = _places(best)
        pours = _pours_of(best, family, first_day=1)
        others = without(best.pours, pours)

        for thrift in reversed(THRIFTS):
            if clock.expired:
                return

            _refill(best, pours, others, places, thrift, clock)
            if started:
                _refill(best, pours, others, places | started, thrift, clock)


def move_some_orders(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Give a few orders another turn, and refill their family's slots from there on."""
    work = best.work
    section = work.section_of(rng.choice(best.pours))
    family = next(family for family in _families(work) if section in family)
    orders = sorted(
        {line.order for section in family for line in work.lines[section] if line.order},
        key=lambda order: order.id,
    )
    if not orders:
        return

    places = _places(best)
    first_day = NEVER
    for order in rng.choices(orders, k=rng.choice(MOVES_AT_ONCE)):
        places[order.id] = _other_place(best, order, rng)
        first_day = min(first_day, best.figures.first_days[order.id], int(places[order.id]) - 1)

    pours = _pours_of(best, family, first_day)
    if pours:
        _refill(best, pours, without(best.pours, pours), places, rng.choice(THRIFTS), clock)


def _families(work: Workload) -> list[Family]:
    """Short cures first."""
    families = defaultdict(list)
    for section in sorted(work.lines, key=lambda section: section.cure_days):
        forms = tuple(form.accepts(section.id) for form in work.forms)
        rates = tuple(limit.per_metre.get(section.id, 0) for limit in work.problem.daily_limits)
        families[section.cure_days, forms, rates].append(section)
    return list(families.values())


def _places(best: Incumbent) -> dict[str, float]:
    """By ready day; and of the orders that end on one day, the one that began first."""
    figures = best.figures
    return {
        order: ready_day - 1 + figures.first_days[order] / (ready_day + 1)
        for order, ready_day in figures.ready_days.items()
    }


def _other_place(best: Incumbent, order: Order, rng: random.Random) -> float:
    """A place near the order's own, or anywhere that suits its due day."""
    figures = best.figures
    ready_day = figures.ready_days[order.id]
    if rng.random() < 0.5:
        return ready_day + rng.uniform(-4, 3)

    if order.due_day is None or order.id in figures.late_days:
        return rng.uniform(0, figures.finish_day)
    return rng.uniform(0, order.due_day)


def _pours_of(best: Incumbent, family: Family, first_day: int) -> list[Pour]:
    by_section = best.work.by_section(best.pours)
    return [pour for section in family for pour in by_section[section] if pour.day >= first_day]


def _refill(
    best: Incumbent,
    pours: list[Pour],
    others: list[Pour],
    places: Places,
    thrift: Thrift,
    clock: Clock,
) -> None:
    """Offer the other pours, with the beams of these ones in their own slots and the free ones."""
    part = best.work.after(others)
    section = part.section_of(pours[0])
    last_day = best.figures.finish_day
    days = range(min(pour.day for pour in pours), last_day + 1)

    calendar = Calendar(part, pours)
    slots = [calendar.reopen(pour) for pour in pours]
    slots += calendar.book_all(part.forms_for[section][::-1], section, days)

    orders = sorted({line.order_id for line in part.line_by_id.values()})
    sequence = sorted(orders, key=lambda order: places.get(order, NEVER))
    refilled = fill_in_turn(part, slots, sequence, thrift, clock)

    # Waste may have left beams over, or made some late.
    deadlines = part.due_days_keeping(best.figures.ready_days)
    if mended := expedite(part, refilled, deadlines, last_day, clock):
        best.offer(others + mended, wins_ties=True)
