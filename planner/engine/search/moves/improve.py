"""Improve a plan until time is up, mostly by redoing a small part of it with the rest fixed."""

import random
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ...problem import Order, Pour
from ..calendar import Calendar
from ..clock import Abandoned, Clock
from ..incumbent import BREACH, Incumbent
from ..models.exact import Exact
from ..models.prices import by_length
from ..models.rough_cut import Span
from ..packing.fill_slots import recut
from ..workload import loss_over_limits
from .expedite import SPARE_DAYS, expedite
from .tidy import tidy

RECUT_POURS = (12, 24, 48, 96)
RECUT_SECONDS = 1
EXACT_POURS = (4, 6, 9, 14)
EXACT_SECONDS = 0.3


@dataclass
class _Move:
    attempt: Callable[[Incumbent, random.Random, Clock], None]
    serves: set[str]  # the levels that it can improve
    seconds: float = 0
    gains: int = 0

    def cost(self, level: str) -> float:
        return self.seconds / (1 + self.gains) * (1 if level in self.serves else 5)


def improve(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Give most of the time to the moves that have been paying, and to the first open level."""
    moves = [
        _Move(_hurry_an_order, {"lateness", "lead_days"}),
        _Move(_finish_sooner, {"finish_day"}),
        _Move(_gather_idle_space, {"idle_mm", "occupied_mm_days"}),
        _Move(_recut_some_pours, {"idle_mm", "occupied_mm_days"}),
        _Move(_solve_a_window, set(best.levels)),
    ]
    while (levels := best.open_levels) and not clock.expired:
        useful = [move for move in moves if move.serves.intersection(levels)]
        move = min(useful, key=partial(_Move.cost, level=levels[0]))
        started, before = time.monotonic(), best.score
        with suppress(Abandoned):
            move.attempt(best, rng, clock)
        move.seconds += time.monotonic() - started
        move.gains += best.score != before


def _hurry_an_order(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Make an order ready a day sooner: likeliest one that has little on its last day."""
    work, figures = best.work, best.figures
    ready_days = figures.ready_days
    stragglers: Counter[Order] = Counter()
    for pour in best.pours:
        for name, count in pour.beams:
            line = work.line_by_id[name]
            if line.order and pour.day + line.section.cure_days > ready_days[line.order.id]:
                stragglers[line.order] += line.size * count
    odds = {
        order: (1 + order.weight * (order.id in figures.late_days)) / size
        for order, size in stragglers.items()
        if ready_days[order.id] > work.earliest_ready[order]
        and (order.id in figures.late_days or "lead_days" in best.levels)
    }
    if odds:
        (order,) = rng.choices(list(odds), list(odds.values()))
        deadlines = work.deadlines_keeping(figures) | {order.id: ready_days[order.id] - 1}
        last_day = work.within_horizon(figures.finish_day + SPARE_DAYS)
        if pours := expedite(work, best.pours, deadlines, last_day, clock):
            best.offer(pours)


def _finish_sooner(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    deadlines = best.work.deadlines_keeping(best.figures)
    if pours := expedite(best.work, best.pours, deadlines, best.figures.finish_day - 1, clock):
        best.offer(pours)


def _gather_idle_space(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    tidy(best, clock)


def _recut_some_pours(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Gather the idle space of some pours of one section, to save a pour or use shorter forms."""
    work = best.work
    seed = rng.choice(best.pours)
    section = work.problem.section_of(seed)
    size = rng.choice(RECUT_POURS)
    candidates = work.by_section(best.pours)[section]
    nearby = _nearest(candidates, seed.day, 4 * size, rng)
    nearby.sort(key=lambda pour: work.size_of(pour.beams) - work.slot_of(pour).room)
    chosen, others = nearby[: size // 2], nearby[size // 2 :]
    chosen += rng.sample(others, min(size // 2, len(others)))

    rest = _without(best.pours, chosen)
    part = work.after(rest)
    slots = [work.slot_of(pour) for pour in chosen]
    budget = sum(slot.form.capacity_mm for slot in slots) - 1
    first = min(slot.day for slot in slots)
    last = max(slot.ready_day for slot in slots) + SPARE_DAYS * ("idle_mm" in best.levels)
    days = range(first, work.within_horizon(last) + 1)
    slots += Calendar(part, chosen).book_all(part.forms_for[section], section, days)
    deadlines = work.deadlines_keeping(best.figures)
    costs = [(slot, slot.form.capacity_mm) for slot in slots]
    clock = clock.share(0.8) if len(chosen) == len(candidates) else clock.at_most(RECUT_SECONDS)
    pours = recut(part, costs, deadlines, chosen, budget, rng, clock)
    if pours and not part.after(pours).lines:
        best.offer(rest + pours, wins_ties=True)


def _solve_a_window(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Free a few pours around one day, and ask the exact model to do better with them."""
    work, problem = best.work, best.work.problem
    over = loss_over_limits(problem, [*work.fixed, *best.pours])
    level = rng.choice(best.open_levels) if best.is_valid else BREACH
    if over:
        day = rng.choice(list(over))
    elif level in (BREACH, "finish_day"):
        day = best.figures.finish_day
    else:
        day = rng.choice(best.pours).day
    size = rng.choice(EXACT_POURS)
    chosen = _nearest(best.pours, day, size // 2, rng)
    sections = {problem.section_of(pour) for pour in chosen}
    others = [pour for pour in _without(best.pours, chosen) if problem.section_of(pour) in sections]
    others = _nearest(others, day, rng.choice((2 * size, len(others))), rng)
    chosen += rng.sample(others, min(size // 2, len(others)))

    rest = _without(best.pours, chosen)
    part = work.after(rest)
    days = {day, *(pour.day for pour in chosen)}
    days |= {max(1, day + rng.randint(-3, 3)) for day in days}
    ceilings = {name: best.score[name] for name in best.levels[: best.levels.index(level)]}
    ceilings[level] = best.score[level] - 1
    prices = [by_length(part, section) for section in part.lines]
    exact = Exact(part, prices, Span(sorted(days), least_finish=0), ceilings, clock)
    values = exact.model.minimise(exact.figures[level], clock.at_most(EXACT_SECONDS)).values
    if values:
        best.offer(rest + exact.pours(values))


def _nearest(pours: list[Pour], day: int, count: int, rng: random.Random) -> list[Pour]:
    return sorted(pours, key=lambda pour: abs(pour.day - day) + rng.random())[:count]


def _without(pours: list[Pour], chosen: list[Pour]) -> list[Pour]:
    gone = {(pour.form, pour.day) for pour in chosen}
    return [pour for pour in pours if (pour.form, pour.day) not in gone]
