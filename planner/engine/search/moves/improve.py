"""Improve a plan until time is up, by trying one small move after another."""

import random
import time
from collections import Counter
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ...problem import Order, Pour
from ..clock import Abandoned, Clock
from ..incumbent import Incumbent
from ..levels import BREACH, DATE_LEVELS
from ..models.prices import Prices
from .close_orders import close_an_order, line_up_orders
from .cut_loss import cut_loss
from .expedite import SPARE_DAYS, expedite
from .redo_part import recut_some_pours, solve_a_window
from .redo_rest import redo_the_rest
from .resequence import dispatch_in_another_sequence, move_some_orders
from .tidy import tidy

LATER_LEVEL_COST = 5  # a move that cannot help the first open level gets this much less time


@dataclass
class _Move:
    attempt: Callable[[Incumbent, random.Random, Clock], None]
    serves: set[str]  # the levels that it can improve
    share: float = 1  # of the time, beside other moves that pay as well
    seconds: float = 0
    gains: float = 0

    def cost(self, level: str) -> float:
        """The seconds that a gain has taken so far, weighted for work on this level."""
        seconds_per_gain = self.seconds / (self.share + self.gains)
        if level in self.serves:
            return seconds_per_gain
        return seconds_per_gain * LATER_LEVEL_COST


def improve(
    best: Incumbent,
    levels: Container[str],
    prices: Sequence[Prices],
    rng: random.Random,
    clock: Clock,
) -> None:
    """Work on these levels. Most time goes to the first that is open, and to the moves that pay."""
    moves = moves_for(best, prices)

    while not clock.expired:
        open_levels = [level for level in best.open_levels if level in levels]
        if not open_levels:
            return

        level = open_levels[0]
        useful = [move for move in moves if move.serves.intersection(open_levels)]
        move = min(useful, key=partial(_Move.cost, level=level))

        score_before = best.score
        started = time.monotonic()
        with suppress(Abandoned):
            move.attempt(best, rng, clock)

        move.seconds += time.monotonic() - started
        if best.score[level] != score_before[level]:
            move.gains += 1
        elif best.score != score_before:
            move.gains += 1 / LATER_LEVEL_COST


def moves_for(best: Incumbent, prices: Sequence[Prices]) -> list[_Move]:
    moves = [
        _Move(cut_loss, serves={BREACH}),
        _Move(_hurry_an_order, serves={"lateness", "lead_days"}),
        _Move(partial(redo_the_rest, prices), serves={BREACH, *DATE_LEVELS}, share=4),
        _Move(line_up_orders, serves={"open_order_days"}),
        _Move(move_some_orders, serves={"lead_days", "open_order_days"}),
        _Move(close_an_order, serves={"open_order_days"}),
        _Move(_finish_sooner, serves={"finish_day"}),
        _Move(_IdleSpaceGatherer(), serves={"idle_mm", "occupied_mm_days"}),
        _Move(recut_some_pours, serves={"idle_mm", "occupied_mm_days"}),
        _Move(solve_a_window, serves=set(best.levels)),
    ]
    if best.work.problem.daily_limits:
        order_levels = {"lateness", "lead_days", "open_order_days"}
        moves.append(_Move(dispatch_in_another_sequence, serves=order_levels))
    return moves


def _hurry_an_order(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Make one order ready a day sooner, and no other later than it can afford."""
    odds = _odds_of_hurrying(best)
    if not odds:
        return
    (order,) = rng.choices(list(odds), weights=list(odds.values()))

    work = best.work
    deadlines = work.deadlines_keeping(best.figures)
    deadlines[order.id] = best.figures.ready_days[order.id] - 1
    last_day = work.within_horizon(best.figures.finish_day + SPARE_DAYS)

    if pours := expedite(work, best.pours, deadlines, last_day, clock):
        best.offer(pours)


def _odds_of_hurrying(best: Incumbent) -> dict[Order, float]:
    """Favour the orders that have little on their last day, and those that are late and heavy."""
    work = best.work
    ready_days = best.figures.ready_days

    size_on_last_day: Counter[Order] = Counter()
    for pour in best.pours:
        for name, count in pour.beams:
            line = work.line_by_id[name]
            ready_day = pour.day + line.section.cure_days - 1
            if line.order and ready_day >= ready_days[line.order.id]:
                size_on_last_day[line.order] += line.size * count

    odds = {}
    for order, size in size_on_last_day.items():
        if ready_days[order.id] <= work.earliest_ready[order]:
            continue

        if order.id in best.figures.late_days:
            odds[order] = (1 + order.weight) / size
        elif "lead_days" in best.levels:
            odds[order] = 1 / size
    return odds


def _finish_sooner(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    deadlines = best.work.deadlines_keeping(best.figures)
    last_day = best.figures.finish_day - 1

    if pours := expedite(best.work, best.pours, deadlines, last_day, clock):
        best.offer(pours)


class _IdleSpaceGatherer:
    """Tidies the plan. That has no luck in it, so on the same pours it cuts some again instead."""

    def __init__(self) -> None:
        self.last_tidied: list[Pour] = []

    def __call__(self, best: Incumbent, rng: random.Random, clock: Clock) -> None:
        if best.pours == self.last_tidied:
            recut_some_pours(best, rng, clock)
        else:
            self.last_tidied = best.pours
            tidy(best, clock)
