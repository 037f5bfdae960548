"""The rough-cut capacity plan: how many forms pour each section each day, and when each order ends.

It counts what the beams are worth and ignores how they combine. That keeps it small, and every
real plan meets its constraints. So what the rough cut cannot do, no plan can.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ...problem import Goal, Order, Section
from ..clock import Clock
from ..levels import BREACH, BREACH_PER_DAY, Ceilings, lateness, lead_days
from ..workload import NEVER, Workload
from .daily_limits import keep_daily_limits
from .linear import Terms, Variable, added
from .material import make_beams, take_whole_forms, worth_of_pours
from .plan_model import Detail, PlanModel
from .pools import Pool, Start, pool_forms
from .prices import Prices
from .span import Span

ROUGH = Detail(max_variables=150_000, max_forms_told_apart=16, day_matters=lambda start: False)


def build_rough_cut(
    work: Workload,
    prices: Sequence[Prices],
    span: Span,
    ceilings: Ceilings,
    clock: Clock,
    allowance_mm: int = 0,
) -> PlanModel:
    """An allowance is kept idle in every pour. With one, the model proves nothing."""
    model = PlanModel(work, span, ceilings, ROUGH, clock)
    add_rough_cut(model, prices, allowance_mm)
    model.apply_ceilings()
    return model


def add_rough_cut(model: PlanModel, prices: Sequence[Prices], allowance_mm: int = 0) -> None:
    """Add every family of the rough cut's variables and constraints to an empty model."""
    _count_pours(model)
    _count_running_days(model)
    _share_forms(model)
    _choose_ready_days(model)
    _limit_loss(model)
    keep_daily_limits(model, allowance_mm)

    for section_prices in prices:
        supply = partial(worth_of_pours, model, section_prices, allowance_mm)
        make_beams(model, section_prices, supply)
        take_whole_forms(model, section_prices)


def _count_pours(model: PlanModel) -> None:
    """Add a variable for the pours of each section, in each pool, on each day."""
    work = model.work
    span = model.span
    detail = model.detail
    steady_forms = {pour.form for pour in detail.steady_pours}
    pools = pool_forms(work, model.calendar, span, detail.max_forms_told_apart, steady_forms)

    for section, lines in work.lines.items():
        beams = sum(line.quantity for line in lines)
        first = min(line.release_day for line in lines)
        last = span.last_ready - section.cure_days + 1
        days = [day for day in span.days if first <= day <= last and day not in work.shut_days]
        days = [day for day in days if model.may_cast(lines[-1], day)]
        takers = {form.id for form in work.forms_for[section]}

        for pool in pools:
            if pool.forms[0].id not in takers:
                continue

            model.check_size(len(days))
            free_forms = {day: _count_free_forms(model, pool, section, day) for day in days}
            if span.tail and span.tail <= last and model.may_cast(lines[-1], span.tail):
                free_forms[span.tail] = beams
            _add_starts(model, section, pool, free_forms, beams)


def _count_free_forms(model: PlanModel, pool: Pool, section: Section, day: int) -> int:
    return len([form for form in pool.forms if model.calendar.is_free(form, day, section)])


def _add_starts(
    model: PlanModel, section: Section, pool: Pool, free_forms: dict[int, int], beams: int
) -> None:
    """There are no more pours than free forms, and no more than beams."""
    linear = model.linear

    daily_pours = []
    for day, forms in free_forms.items():
        if forms:
            pours = linear.variable(most=min(forms, beams))
            model.starts[Start(day, section, pool)] = pours
            daily_pours.append(pours)

    # Proofs on material turn on the total, so CP-SAT needs it as a variable to branch on.
    total = linear.variable(most=min(beams, sum(free_forms.values())))
    linear.exactly([(total, -1), *added(daily_pours)], 0)
    model.totals[section][total] = pool

    model.figures["occupied_mm_days"].add(total, pool.capacity_mm * section.cure_days)
    model.figures["idle_mm"].add(total, pool.capacity_mm)


def _count_running_days(model: PlanModel) -> None:
    """The finish day is the least finish, plus one for each later day on which the plan runs."""
    linear = model.linear
    finish = model.figures["finish_day"]
    least_finish = finish.constant
    last_day = max((start.ready_day for start in model.starts), default=0)
    model.check_size(last_day - least_finish)

    for day in range(least_finish + 1, last_day + 1):
        model.running[day] = linear.yes_or_no()
        finish.add(model.running[day])

    for today, tomorrow in pairwise(model.running.values()):
        linear.at_least([(today, 1), (tomorrow, -1)], 0)

    if horizon := model.work.problem.horizon_days:
        breach = model.figures[BREACH]
        breach.constant += BREACH_PER_DAY * max(0, least_finish - horizon)
        for day, runs in model.running.items():
            if day > horizon:
                breach.add(runs, BREACH_PER_DAY)


def _share_forms(model: PlanModel) -> None:
    """A form holds one pour at a time, and none once the plan has finished."""
    linear = model.linear

    def fit_in_forms(pours: Terms, forms: int, day: int) -> None:
        if day in model.running:
            linear.at_most([*pours, (model.running[day], -forms)], 0)
        else:
            linear.at_most(pours, forms)

    held: dict[tuple[Pool, int], Terms] = defaultdict(list)  # by pool and day
    for start, pours in model.starts.items():
        if start.day == model.span.tail:
            # The tail has forms for all its pours, but the plan must run until they are ready.
            fit_in_forms([(pours, 1)], linear.highest[pours], start.ready_day)
        else:
            for day in start.days:
                held[start.pool, day].append((pours, 1))

    blocked = model.calendar.blocked
    for (pool, day), terms in held.items():
        usable = [form for form in pool.forms if day not in blocked[form.id]]
        fit_in_forms(terms, len(usable), day)


def _choose_ready_days(model: PlanModel) -> None:
    """Give each order whose date counts a choice among the days by which it may be ready."""
    work = model.work
    tail = model.span.tail

    # Each figure starts from every order's earliest day. A later choice adds the difference.
    for order, day in (work.fixed_ready | work.earliest_ready).items():
        model.figures["lateness"].constant += lateness(order, day)
        model.figures["lead_days"].constant += lead_days(order, day)

    ready_days = sorted({min(start.ready_day, tail or NEVER) for start in model.starts})
    if tail and tail not in ready_days:
        ready_days.append(tail)
    model.open_end = max(ready_days, default=0)

    for order, earliest in work.earliest_ready.items():
        if work.problem.goal is Goal.LEAD_TIME or model.detail.counts_open_days:
            first = earliest
        elif order.due_day is not None and order.weight:
            first = max(earliest, order.due_day)  # to be ready sooner would gain nothing
        else:
            continue

        later = ready_days[bisect_right(ready_days, first) :]
        _add_ready_days(model, order, [first, *later])
        model.check_size()


def _add_ready_days(model: PlanModel, order: Order, days: list[int]) -> None:
    """The order takes one of these days. Those that alone break the ceiling are left out."""
    late = model.figures["lateness"]
    lead = model.figures["lead_days"]
    earliest = model.work.earliest_ready[order]
    least_lateness = lateness(order, earliest)
    most_delay = model.ceilings.get("lateness", NEVER**2) - late.constant

    choices: dict[int, Variable] = {}
    for day in days:
        delay = lateness(order, day) - least_lateness
        if delay > most_delay and choices:
            break

        chosen = model.linear.yes_or_no()
        choices[day] = chosen
        if delay:
            late.add(chosen, delay)
        if day > earliest:
            lead.add(chosen, day - earliest)

    model.linear.exactly(added(choices.values()), 1)
    model.ready[order] = choices


def _limit_loss(model: PlanModel) -> None:
    """Enough forms are in use on each day with a loss limit. What they lack is a breach."""
    shortfalls = model.work.shortfalls
    if not shortfalls:
        return

    held_mm: dict[int, Terms] = defaultdict(list)  # by day
    for section in model.work.lines:
        for start, length_mm in _lengths_poured(model, section).items():
            for day in shortfalls.keys() & start.days:
                held_mm[day] += length_mm

    for day, shortfall in shortfalls.items():
        excess = model.linear.variable(most=shortfall)
        model.excess[day] = excess
        model.figures[BREACH].add(excess)
        model.linear.at_least([*held_mm[day], (excess, 1)], shortfall)


def _lengths_poured(model: PlanModel, section: Section) -> dict[Start, Terms]:
    """For each start up to the last limited day, the most that its pours can hold.

    Where beams wait for their release, the pours up to each day hold no more than is released.
    """
    work = model.work
    linear = model.linear
    lines = work.lines[section]
    last_limited_day = max(work.shortfalls)

    lengths = {
        start: [(pours, _most_held_mm(work, start))]
        for start, pours in model.starts.items()
        if start.section is section and start.day <= last_limited_day
    }
    if all(line.release_day == 1 for line in lines):
        return lengths

    for start, when_full in lengths.items():
        most_mm = start.pool.capacity_mm * linear.highest[model.starts[start]]
        length_mm = linear.variable(most_mm)
        linear.at_least([*when_full, (length_mm, -1)], 0)
        lengths[start] = [(length_mm, 1)]

    for day in sorted({start.day for start in lengths}):
        so_far = [term for start, terms in lengths.items() if start.day <= day for term in terms]
        released = (line for line in lines if line.release_day <= day)
        linear.at_most(so_far, sum(line.length_mm * line.quantity for line in released))

    return lengths


def _most_held_mm(work: Workload, start: Start) -> int:
    """An upper bound on the length of the beams in one pour.

    Say that n of the longest beams fit. Up to n beams are no longer than n of the longest. More
    than n leave at least n gaps, which count as loss.
    """
    longest = work.lines[start.section][0]
    n = start.room // longest.size
    return max(n * longest.length_mm, start.pool.capacity_mm - n * start.section.gap_mm)
