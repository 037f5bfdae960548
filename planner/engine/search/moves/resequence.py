"""Make the orders one after another, in a new sequence.

Mostly the plan keeps its slots, which hold what the rough cut knows about weekends and curing.
They can pass between the sections of one *family*, which take the same forms for the same time and
use the limits alike.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Mapping

from ...problem import Order, Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.greedy import dispatch
from ..packing.in_turn import Thrift, fill_in_turn
from ..workload import NEVER, Workload, without
from .expedite import expedite

# From the fewest open days to the least waste.
THRIFTS = (
    Thrift(unfilled_share=0.05),
    Thrift(must_fill=True),
    Thrift(choice_pours=0.7, must_fill=True),
    Thrift(choice_pours=3, must_fill=True),
    Thrift(choice_pours=8, must_fill=True),
)
BOLD_THRIFTS = (Thrift(unfilled_share=0.2), Thrift(unfilled_share=0.1), Thrift())
BATCH_DAYS = (12, 0, 6)  # within which the orders of a section are brought together
REACHES = (0, 1, 3)  # the next orders in the sequence that may share a form with the first
MOVES_AT_ONCE = (1, 1, 2, 3)  # orders that change their place in one attempt

Family = list[Section]
Places = Mapping[str, float]  # by order: about the day on which its turn comes


def take_orders_in_turn(best: Incumbent, clock: Clock) -> None:
    """Fill each family's slots order by order, in a few likely sequences."""
    work = best.work
    places = _places(best)
    started = {order: day - NEVER for order, day in places.items() if _is_started(best, order)}

    if work.problem.daily_limits:
        for reach in REACHES:
            _dispatch_in_turn(best, places | started, reach, clock)

    for batch_days in BATCH_DAYS:
        for family in _families(work):
            if len(family) == 1 and batch_days != BATCH_DAYS[0]:
                continue  # every batch would give the same sequence

            batched = _in_batches(work, family, places, batch_days)
            if started:
                _refill_thriftily(best, family, batched | started, clock)
            _refill_thriftily(best, family, batched, clock)


def _is_started(best: Incumbent, order_id: str) -> bool:
    """Such an order is open already, so every day that it waits counts."""
    is_pinned = order_id in best.work.fixed_figures.first_days
    return is_pinned or best.work.problem.order_by_id[order_id].started


def _refill_thriftily(best: Incumbent, family: Family, places: Places, clock: Clock) -> None:
    """Save ever more form length, until the slots hold all the beams."""
    pours = _pours_of(best, family, first_day=1)
    others = without(best.pours, pours)
    for thrift in THRIFTS:
        if clock.expired or _refill(best, pours, others, places, thrift, clock):
            return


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
        places = _in_batches(work, family, places, rng.choice((0, 0, *BATCH_DAYS)))
        thrift = rng.choice((*BOLD_THRIFTS, *THRIFTS))
        _refill(best, pours, without(best.pours, pours), places, thrift, clock)


def dispatch_in_another_sequence(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    orders = list(best.work.earliest_ready)
    if not orders:
        return

    places = _places(best)
    for order in rng.choices(orders, k=rng.choice(MOVES_AT_ONCE)):
        places[order.id] = _other_place(best, order, rng)
    _dispatch_in_turn(best, places, rng.choice(REACHES), clock)


def _dispatch_in_turn(best: Incumbent, places: Places, reach: int, clock: Clock) -> None:
    """Where a daily limit is scarcer than the forms, an order can have the whole factory."""
    work = best.work
    sequence = sorted(places, key=lambda order: (places[order], order))
    all_overdue = {order: turn - len(sequence) for turn, order in enumerate(sequence)}
    pours = dispatch(work, all_overdue, clock, reach)
    best.offer(pours)

    deadlines = work.due_days_keeping(best.figures.ready_days)
    if mended := expedite(work, pours, deadlines, best.figures.finish_day, clock):
        best.offer(mended, wins_ties=True)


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


def _in_batches(work: Workload, family: Family, places: Places, days: float) -> dict[str, float]:
    """Bring together the orders of a section that lie within so many days, section after section.

    Each change of section leaves a form part empty, or an order open to fill it.
    """
    if not days:
        return dict(places)

    sizes: dict[str, Counter[int]] = defaultdict(Counter)  # by order, then by section's number
    for number, section in enumerate(family):
        for line in work.lines[section]:
            sizes[line.order_id][number] += line.size * line.quantity

    batched = dict(places)
    for order in sizes.keys() & places.keys():
        ((main_section, _),) = sizes[order].most_common(1)
        phase = days * main_section / len(family)
        batch_day = round((places[order] - phase) / days) * days + phase
        batched[order] = batch_day + places[order] / 1000  # a batch keeps its sequence
    return batched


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
) -> bool:
    """Offer the other pours, with the beams of these ones in their own slots and the free ones.

    Return whether the sequence left no beam over.
    """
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
    return sum(map(part.problem.length_of, refilled)) == part.length_mm
