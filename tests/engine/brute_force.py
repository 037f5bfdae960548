"""The best plan of a tiny problem, by trying every pour in every form on every day."""

from collections import Counter
from itertools import product

from planner.engine import Pour

LAST_DAY = 30  # well past any plan of the random problems


def best_score(problem):
    """The goal's levels for the best plan, or None if there is no plan.

    Every level is a sum over the days, so among the ways to reach one state of the factory on
    one day, only the best needs to be kept.
    """
    demands = {demand.id: demand for demand in problem.demands}
    start = (tuple(d.quantity for d in problem.demands), (None,) * len(problem.forms))
    overdue = sum(
        order.weight * -order.due_day
        for order in problem.orders
        if (order.due_day or 0) < 0 and any(d.order == order.id for d in problem.demands)
    )
    states = {start: Counter(lateness=overdue)}
    dated_pours = (*problem.pinned_pours, *problem.previous_pours)
    last_rule = max([len(problem.max_loss_mm), *(pour.day for pour in dated_pours)])
    finished = []
    for day in range(1, LAST_DAY + 1):
        following = {}
        for (left, held), so_far in states.items():
            if not any(left) and not any(held) and day > last_rule:
                finished.append(_score(problem, so_far))
                continue
            for state, cost in _ways_through(problem, demands, day, left, held):
                cost.update(so_far)
                if state not in following or _score(problem, cost) < _score(
                    problem, following[state]
                ):
                    following[state] = cost
        best = min(finished, default=None)
        states = {s: c for s, c in following.items() if not best or _score(problem, c) < best}
    return min(finished, default=None)


def _score(problem, cost):
    return tuple(cost[level] for level in problem.levels)


def _ways_through(problem, demands, day, left, held):
    choices = [
        _pours(problem, demands, form, day, left, taken)
        for form, taken in zip(problem.forms, held, strict=True)
    ]
    for pours in product(*choices):
        rest = Counter(dict(zip(demands, left, strict=True)))
        for pour in pours:
            if pour and pour.day == day:
                rest.subtract(dict(pour.beams))
        if min(rest.values(), default=0) >= 0 and _keeps_limits(problem, demands, day, pours):
            curing = tuple(p if p and problem.days_of(p)[-1] > day else None for p in pours)
            yield (tuple(rest.values()), curing), _cost(problem, demands, day, pours, +rest)


def _pours(problem, demands, form, day, left, taken):
    """What the form may hold today. None is nothing."""
    pins = [pour for pour in problem.pinned_pours if (pour.form, pour.day) == (form.id, day)]
    if taken:
        return [] if pins else [taken]
    if pins:
        return pins if _is_allowed(problem, demands, form, pins[0]) else []
    if day in problem.pinned_days:
        return [None]
    layouts = (
        tuple((name, n) for name, n in zip(demands, counts, strict=True) if n)
        for counts in product(*(range(n + 1) for n in left))
    )
    pours = (Pour(form.id, day, beams) for beams in layouts if beams)
    return [None, *(pour for pour in pours if _is_allowed(problem, demands, form, pour))]


def _is_allowed(problem, demands, form, pour):
    beams = [demands[name] for name, count in pour.beams for _ in range(count)]
    section = problem.section_of(pour)
    orders = [problem.order_by_id[beam.order] for beam in beams if beam.order]
    return (
        all(beam.section == section.id for beam in beams)
        and form.accepts(section.id)
        and sum(b.length_mm for b in beams) + section.gap_mm * (len(beams) - 1) <= form.capacity_mm
        and pour.day not in problem.closed_days
        and form.down_days.isdisjoint(problem.days_of(pour))
        and all(order.release_day <= pour.day for order in orders)
    )


def _length(demands, pour):
    return sum(demands[name].length_mm * count for name, count in pour.beams)


def _keeps_limits(problem, demands, day, pours):
    if any(pours) and day > (problem.horizon_days or day):
        return False
    if not all(_keeps_daily_limit(each, demands, day, pours) for each in problem.daily_limits):
        return False
    limit = problem.max_loss_mm[day - 1] if day <= len(problem.max_loss_mm) else None
    if limit is None or day in problem.closed_days:
        return True
    usable = sum(form.capacity_mm for form in problem.forms if day not in form.down_days)
    return usable - sum(_length(demands, pour) for pour in pours if pour) <= limit


def _keeps_daily_limit(limit, demands, day, pours):
    thousandths = 0
    for pour in pours:
        if pour and pour.day == day:
            thousandths += 1000 * limit.per_pour
            for name, count in pour.beams:
                demand = demands[name]
                thousandths += limit.per_metre.get(demand.section, 0) * demand.length_mm * count
    return thousandths <= 1000 * limit.most_on.get(day, limit.most)


def _count_changed(problem, day, pours):
    if day > problem.steady_days:
        return 0
    poured = [(pour.form, dict(pour.beams)) for pour in pours if pour and pour.day == day]
    previous = [(p.form, dict(p.beams)) for p in problem.previous_pours if p.day == day]
    return len([pour for pour in previous if pour not in poured])


def _cost(problem, demands, day, pours, rest):
    unready = set(rest) | {name for pour in pours if pour for name, _ in pour.beams}
    cost = Counter(finish_day=int(bool(unready)))
    cost["changed_pours"] = _count_changed(problem, day, pours)
    begun = {demand.order for name, demand in demands.items() if rest[name] < demand.quantity}
    for order in problem.orders:
        if any(demands[name].order == order.id for name in unready):
            cost["lead_days"] += day >= order.release_day
            cost["open_order_days"] += order.started or order.id in begun
            if order.due_day is not None and day > order.due_day:
                cost["lateness"] += order.weight
    for form, pour in zip(problem.forms, pours, strict=True):
        if pour:
            cost["occupied_mm_days"] += form.capacity_mm
        if pour and pour.day == day:
            cost["idle_mm"] += form.capacity_mm - _length(demands, pour)
            for name, count in pour.beams:
                order = problem.order_of(demands[name])
                if order and order.due_day is not None:
                    wait = order.due_day - problem.days_of(pour)[-1]
                    cost["yard_beam_days"] += count * max(0, wait)
    return cost
