"""The rough cut's constraints on material: the pours are worth the beams, in all and in time.

No pour holds beams worth more than its price, so every real plan meets them, at any prices.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable

from ...problem import Order
from ..workload import Line
from .linear import Terms, divide_up, negated, subtracted
from .plan_model import PlanModel
from .pools import Start
from .prices import Prices

# Worth by the index of a checkpoint. The index after the last stands for the end of the plan.
Flow = defaultdict[int, Terms]
# The most that the pours of some starts can be worth.
Supply = Callable[[Iterable[Start]], Terms]


def make_beams(model: PlanModel, prices: Prices, worth_of: Supply) -> None:
    _make_enough(model, prices, worth_of)
    _make_in_time(model, prices, worth_of)


def take_whole_forms(model: PlanModel, prices: Prices) -> None:
    """Whole pours meet this anyway. It keeps fractions of forms from flattering small sections."""
    if len(prices.pour) > 1:
        totals = model.totals[prices.section]
        capacity_mm = [(total, pool.capacity_mm) for total, pool in totals.items()]
        model.linear.at_least(capacity_mm, prices.least_capacity(model.work.lines[prices.section]))


def _make_enough(model: PlanModel, prices: Prices, worth_of: Supply) -> None:
    """The section's pours are worth at least as much as all its beams."""
    starts = [start for start in model.starts if start.section is prices.section]
    supply = worth_of(starts)
    wanted = prices.worth(model.work.lines[prices.section])

    # Pours are whole, so the row may be divided and rounded up, which makes it tighter.
    step = math.gcd(*(worth for _, worth in supply)) or 1
    supply_in_steps = [(pours, worth // step) for pours, worth in supply]
    model.linear.at_least(supply_in_steps, divide_up(wanted, step))


def _make_in_time(model: PlanModel, prices: Prices, worth_of: Supply) -> None:
    """Worth flows from the pours after an order's release, through the yard, to its ready day.

    The lines of each release day have a flow of their own, as they cannot use earlier pours.
    """
    lines_by_release: dict[int, list[Line]] = defaultdict(list)
    for line in model.work.lines[prices.section]:
        lines_by_release[line.release_day].append(line)

    checkpoints = model.checkpoints(prices.section)
    if len(lines_by_release) == 1 and not checkpoints:
        return  # no date makes a difference

    inflows = _share_pours(model, prices, worth_of, list(lines_by_release), checkpoints)
    total = prices.worth(model.work.lines[prices.section])
    for release_day, lines in lines_by_release.items():
        model.check_size()
        _balance_yard(model, prices, lines, inflows[release_day], checkpoints, total)


def worth_of_pours(
    model: PlanModel, prices: Prices, allowance_mm: int, starts: Iterable[Start]
) -> Terms:
    """The most that these starts' pours can be worth. An allowance takes at most half of that."""
    terms = []
    for start in starts:
        capacity_mm = start.pool.capacity_mm
        usable_mm = max(capacity_mm - allowance_mm, capacity_mm // 2)
        worth = prices.pour[capacity_mm] * usable_mm // capacity_mm
        if worth:
            terms.append((model.starts[start], worth))
    return terms


def _share_pours(
    model: PlanModel,
    prices: Prices,
    worth_of: Supply,
    release_days: list[int],
    checkpoints: list[int],
) -> dict[int, Flow]:
    """Divide each period's worth among the releases before it. Return each one's inflow."""
    total = prices.worth(model.work.lines[prices.section])
    inflows: dict[int, Flow] = {day: defaultdict(list) for day in release_days}

    for starts in model.periods(prices.section):
        supply = worth_of(starts)
        first = starts[0]
        checkpoint = bisect_left(checkpoints, first.ready_day)

        if len(release_days) == 1:  # it gets all
            inflows[release_days[0]][checkpoint] += supply
            continue

        shares = {day: model.linear.variable(total) for day in release_days if day <= first.day}
        model.linear.at_least(supply + subtracted(shares.values()), 0)
        for day, share in shares.items():
            inflows[day][checkpoint].append((share, 1))
        model.check_size()

    return inflows


def _balance_yard(
    model: PlanModel,
    prices: Prices,
    lines: list[Line],
    inflow: Flow,
    checkpoints: list[int],
    most_in_yard: int,
) -> None:
    """At each checkpoint the yard holds what the orders take. At the end it holds all the rest."""
    linear = model.linear
    outflow = _taken_by_orders(model, prices, lines, checkpoints)
    one_pour = min(most_in_yard, max(prices.pour.values()))

    yard: Terms = []
    for checkpoint in range(len(checkpoints)):
        yard += inflow[checkpoint]
        if not outflow[checkpoint]:
            continue

        # The first pour's worth that stays has its own variable, so that rounding can reward it.
        buffer = linear.variable(one_pour)
        rest = linear.variable(most_in_yard)
        model.buffers.append(buffer)

        staying = [(buffer, 1), (rest, 1)]
        linear.at_least(yard + negated(outflow[checkpoint] + staying), 0)
        yard = staying

    end = len(checkpoints)
    undated = prices.worth(line for line in lines if line.order not in model.ready)
    linear.at_least(yard + inflow[end] + negated(outflow[end]), undated)


def _taken_by_orders(
    model: PlanModel, prices: Prices, lines: list[Line], checkpoints: list[int]
) -> Flow:
    """An order takes the worth of its lines on the ready day that is chosen for it."""
    lines_by_order: dict[Order, list[Line]] = defaultdict(list)
    for line in lines:
        if line.order in model.ready:
            lines_by_order[line.order].append(line)

    outflow: Flow = defaultdict(list)
    for order, own_lines in lines_by_order.items():
        worth = prices.worth(own_lines)
        for day, chosen in model.ready[order].items():
            outflow[bisect_left(checkpoints, day)].append((chosen, worth))
    return outflow
