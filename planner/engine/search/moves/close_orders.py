"""Shorten the days for which orders are open, by cutting their pours again within fewer days.

Cutting wastes less than filling form after form, so it also succeeds where the finish day is tight.
"""

import random
from bisect import bisect_left
from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from ...problem import Order, Pour
from ..clock import Clock
from ..incumbent import Incumbent
from ..workload import Deadlines, Workload, without
from .redo_part import RECUT_SECONDS, nearest_to, recut, some_of

EDGE_POURS = (12, 24, 48)
STRETCH_POURS = (48, 96, 192)
OVERLAP_POURS = (1, 2, 4, 8, 16)  # by which an order may reach into its neighbours


def line_up_orders(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Give each order in a stretch of one section's pours its own part of the stretch."""
    work = best.work
    centre = rng.choice(best.pours)
    own = work.by_section(best.pours)[work.section_of(centre)]
    stretch = nearest_to(own, centre.day, rng.choice(STRETCH_POURS), rng)
    stretch.sort(key=lambda pour: pour.day)

    filled = list(accumulate(work.size_of(pour.beams) for pour in stretch))
    overlap = rng.choice(OVERLAP_POURS) * filled[-1] // len(stretch)

    def pour_at(size: int) -> Pour:
        return stretch[min(bisect_left(filled, size), len(stretch) - 1)]

    first_days = {}
    deadlines = work.due_days_keeping(best.figures.ready_days)
    size_before = 0
    for order, size in _sizes_in_sequence(best, stretch, rng):
        last_pour = pour_at(size_before + size + overlap)
        ready_day = work.slot_of(last_pour).ready_day
        first_days[order.id] = pour_at(size_before - overlap).day
        deadlines[order.id] = min(ready_day, deadlines.get(order.id, ready_day))
        size_before += size

    rest = without(best.pours, stretch)
    part = Workload(work.problem, (*work.fixed, *rest), first_days=first_days)
    if pours := _recut_on_their_days(part, stretch, deadlines, rng, clock):
        best.offer(rest + pours)


def _sizes_in_sequence(
    best: Incumbent, pours: list[Pour], rng: random.Random
) -> list[tuple[Order, int]]:
    """The size of each order's beams in the pours: by and large, by the middle of its days."""
    sizes: Counter[Order] = Counter()
    for pour in pours:
        for name, count in pour.beams:
            line = best.work.line_by_id[name]
            if line.order:
                sizes[line.order] += line.size * count

    def place(order: Order) -> float:
        first_day = best.figures.first_days[order.id]
        ready_day = best.figures.ready_days[order.id]
        middle = (first_day + ready_day) / 2 + rng.random()
        return min(middle, order.due_day or middle)

    return [(order, sizes[order]) for order in sorted(sizes, key=place)]


def close_an_order(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Clear an order's first or last day of its beams, by cutting the pours around it again."""
    edges = _edges_of_orders(best)
    if not edges:
        return
    (edge,) = rng.choices(list(edges), weights=[1 / size**2 for size in edges.values()])

    first_days = dict(best.figures.first_days)
    deadlines = dict(best.figures.ready_days)
    if edge.is_first:
        first_days[edge.order] += 1
    else:
        deadlines[edge.order] -= 1

    work = Workload(best.work.problem, best.work.fixed, first_days=first_days)
    pours = best.pours
    for section, own in work.by_section(pours).items():
        misplaced = [pour for pour in own if not _keeps_dates(work, pour, deadlines)]
        if not misplaced:
            continue

        # The beams need somewhere to go: the nearest pours that their order may use.
        days = range(first_days[edge.order], deadlines[edge.order] - section.cure_days + 2)
        inside = [pour for pour in own if pour.day in days]
        beside = [pour for pour in without(own, misplaced) if pour.day == misplaced[0].day]
        count = rng.choice(EDGE_POURS)
        chosen = misplaced + nearest_to(inside, misplaced[0].day, count, rng)
        chosen += some_of(beside, count // 4, rng)

        rest = without(pours, chosen)
        new_pours = _recut_on_their_days(work.after(rest), chosen, deadlines, rng, clock)
        if new_pours is None:
            return
        pours = rest + new_pours

    best.offer(pours)


class _Edge(NamedTuple):
    """An order's first day or its last."""

    order: str
    is_first: bool


def _edges_of_orders(best: Incumbent) -> Counter[_Edge]:
    """The size of the beams on each edge, of the orders that are open for longer than they cure."""
    work = best.work
    first_days = best.figures.first_days
    ready_days = best.figures.ready_days

    sizes: Counter[_Edge] = Counter()
    for pour in best.pours:
        ready_day = work.slot_of(pour).ready_day
        for name, count in pour.beams:
            line = work.line_by_id[name]
            if line.order is None:
                continue

            is_first = pour.day == first_days[line.order.id]
            is_last = ready_day == ready_days[line.order.id]
            if is_first != is_last and not (is_first and line.order.started):
                sizes[_Edge(line.order.id, is_first)] += line.size * count
    return sizes


def _keeps_dates(work: Workload, pour: Pour, deadlines: Deadlines) -> bool:
    ready_day = work.slot_of(pour).ready_day
    lines = (work.line_by_id[name] for name, _ in pour.beams)
    return all(
        line.release_day <= pour.day and ready_day <= line.deadline(deadlines) for line in lines
    )


def _recut_on_their_days(
    part: Workload, pours: list[Pour], deadlines: Deadlines, rng: random.Random, clock: Clock
) -> list[Pour] | None:
    first_day = min(pour.day for pour in pours)
    last_day = max(part.slot_of(pour).ready_day for pour in pours)
    days = range(first_day, last_day + 1)
    return recut(part, pours, days, deadlines, rng, clock.at_most(RECUT_SECONDS))
