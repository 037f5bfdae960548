"""The exact model: the rough cut, with the layout of every pour and the period of every beam.

Unless it uses the tail, a solution is a real plan. So the model both finds plans and proves them.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...limits import MAX_FORMS
from ...problem import Goal, Order, Pour, Section
from ..clock import Clock
from ..levels import Ceilings
from ..previous import all_bare, keepable
from ..workload import Line, Workload
from .linear import Outcome, Terms, Values, Variable, added, negated, subtracted
from .periods import Period, lay_out_periods
from .plan_model import Detail, PlanModel
from .pools import Start
from .prices import Prices
from .rough_cut import add_rough_cut
from .span import Span

MAX_VARIABLES = 25_000


class _Batch(NamedTuple):
    """The beams of one line that are made in one period, or in one steady pour."""

    start: Start  # the period's first, whose days stand for those of all
    beams: Variable


@dataclass(frozen=True)
class ExactModel:
    rough: PlanModel
    periods: list[Period]

    def minimise(
        self,
        level: str,
        clock: Clock,
        *,
        known_bound: int | None = None,
        on_solution: Callable[[Values], object] | None = None,
    ) -> Outcome:
        """With a bound that is already proven, the solver can stop as soon as it gets there."""
        linear = self.rough.linear
        figure = self.rough.figures[level]
        if known_bound is not None:
            linear.at_least(figure.terms, known_bound - figure.constant)

        return linear.minimise(figure, clock, on_solution)

    def pours(self, values: Values) -> list[Pour]:
        slots = self.rough.book_slots(values)

        pours = []
        for start, steady in self.rough.kept.items():
            for pour, is_kept in steady.items():
                if values[is_kept]:
                    pours.append(pour)
                    del slots[start]

        for period in self.periods:
            pours += period.pours(values, slots)
        return pours


def build_exact_model(
    work: Workload, prices: Sequence[Prices], span: Span, ceilings: Ceilings, clock: Clock
) -> ExactModel:
    last_due_day = _last_due_day_for_yard(work)
    counts_open_days = "open_order_days" in ceilings and bool(work.earliest_ready)
    steady = keepable(work) if "changed_pours" in ceilings else []

    def day_matters(start: Start) -> bool:
        if counts_open_days or _limits_tell_days_apart(work, start):
            return True

        may_wait_in_yard = start.ready_day < last_due_day
        return may_wait_in_yard or not work.shortfalls.keys().isdisjoint(start.days)

    detail = Detail(
        MAX_VARIABLES,
        max_forms_told_apart=MAX_FORMS,
        day_matters=day_matters,
        steady_pours=all_bare(work.problem, steady),
        counts_open_days=counts_open_days,
    )
    model = PlanModel(work, span, ceilings, detail, clock)
    add_rough_cut(model, prices)
    _count_changed_pours(model, len(steady))

    periods = lay_out_periods(model)
    batches = _batches_by_line(model, periods)
    for line, own in batches.items():
        _meet_demand(model, line, own)
        _meet_ready_day(model, line, own)
        if last_due_day:
            _count_yard_days(model, line, own)
    _limit_loss(model, batches)
    _count_length_cast(model, batches)
    if counts_open_days:
        _count_open_days(model, batches)

    model.apply_ceilings()
    return ExactModel(model, periods)


def _last_due_day_for_yard(work: Workload) -> int:
    """Beams that are ready before this day may wait in the yard. Zero if the goal ignores that."""
    if work.problem.goal is not Goal.JUST_IN_TIME:
        return 0
    return max((order.due_day or 0 for order in work.earliest_ready), default=0)


def _limits_tell_days_apart(work: Workload, start: Start) -> bool:
    """Whether a daily limit depends on which of the section's beams are cast on which day."""
    return any(limit.per_metre.get(start.section.id) for limit in work.problem.daily_limits)


def _count_changed_pours(model: PlanModel, keepable_pours: int) -> None:
    """Each steady pour is kept, as its start's one pour, or else counts as changed.

    Stock beams are left out, which can only flatter a plan.
    """
    work = model.work
    linear = model.linear
    changed = model.figures["changed_pours"]
    changed.constant = work.fixed_figures.changed_pours - keepable_pours

    start_at = {(start.pool.forms[0].id, start.day, start.section): start for start in model.starts}
    for pour in model.detail.steady_pours:
        start = start_at.get((pour.form, pour.day, work.section_of(pour)))
        if start is None:
            changed.constant += 1
            continue

        same_beams = Pour(pour.form, pour.day, tuple(sorted(pour.identity.beams)))
        is_kept = model.kept[start].setdefault(same_beams, linear.yes_or_no())
        is_changed = linear.yes_or_no()
        linear.exactly(added([is_kept, is_changed]), 1)
        changed.add(is_changed)

    for start, steady in model.kept.items():
        linear.at_least([(model.starts[start], 1), *subtracted(steady.values())], 0)


def _batches_by_line(model: PlanModel, periods: list[Period]) -> dict[Line, list[_Batch]]:
    lines = model.work.line_by_id
    batches: dict[Line, list[_Batch]] = {line: [] for line in lines.values()}
    for period in periods:
        for line, beams in period.beams.items():
            batches[line].append(_Batch(period.starts[0], beams))

    for start, steady in model.kept.items():
        for pour, is_kept in steady.items():
            for name, count in pour.beams:
                beams = model.linear.variable(count)
                model.linear.exactly([(beams, 1), (is_kept, -count)], 0)
                batches[lines[name]].append(_Batch(start, beams))

    return batches


def _meet_demand(model: PlanModel, line: Line, batches: list[_Batch]) -> None:
    """Every beam of the line is made."""
    model.linear.exactly(added(batch.beams for batch in batches), line.quantity)


def _meet_ready_day(model: PlanModel, line: Line, batches: list[_Batch]) -> None:
    """All the line's beams are ready by each day, if its order chose that day or an earlier one."""
    if line.order not in model.ready:
        return

    owed: Terms = []
    for day, chosen in model.ready[line.order].items():
        if day < model.open_end:
            owed.append((chosen, -line.quantity))
            made = added(batch.beams for batch in batches if batch.start.ready_day <= day)
            model.linear.at_least(made + owed, 0)


def _count_yard_days(model: PlanModel, line: Line, batches: list[_Batch]) -> None:
    """Beams wait until their due day. The tail's do not, as it also stands for later days."""
    if line.order is None or not line.order.due_day:
        return

    for start, beams in batches:
        wait = line.order.due_day - start.ready_day
        if wait > 0 and start.day != model.span.tail:
            model.figures["yard_beam_days"].add(beams, wait)


def _limit_loss(model: PlanModel, batches: dict[Line, list[_Batch]]) -> None:
    """The beams that really lie in the forms meet each day's loss limit, or add to the breach."""
    held_mm: dict[int, Terms] = defaultdict(list)  # by day
    for line, own in batches.items():
        for start, beams in own:
            for day in model.excess.keys() & start.days:
                held_mm[day].append((beams, line.length_mm))

    for day, excess in model.excess.items():
        model.linear.at_least([*held_mm[day], (excess, 1)], model.work.shortfalls[day])


def _count_length_cast(model: PlanModel, batches: dict[Line, list[_Batch]]) -> None:
    """The lengths that the daily limits count are those of the beams."""
    made_mm: dict[tuple[Section, int], Terms] = defaultdict(list)
    for line, own in batches.items():
        for start, beams in own:
            made_mm[line.section, start.day].append((beams, line.length_mm))

    for section, by_day in model.cast_mm.items():
        for day, cast_mm in by_day.items():
            model.linear.exactly([*made_mm[section, day], (cast_mm, -1)], 0)


def _count_open_days(model: PlanModel, batches: dict[Line, list[_Batch]]) -> None:
    """Each order is open from the first day that is chosen for it until its ready day."""
    work = model.work
    linear = model.linear
    figure = model.figures["open_order_days"]

    for order, ready_day in work.fixed_ready.items():
        if order not in work.earliest_ready:
            figure.constant += ready_day - work.fixed_figures.first_days[order.id] + 1

    by_order: dict[Order, dict[Line, list[_Batch]]] = defaultdict(dict)
    for line, own in batches.items():
        if line.order:
            by_order[line.order][line] = own

    for order, own_batches in by_order.items():
        first_day = _choose_first_day(model, order, own_batches)
        ready = [(chosen, day) for day, chosen in model.ready[order].items()]
        open_days = linear.variable(max(model.ready[order]))
        linear.at_least([(open_days, 1), *first_day, *negated(ready)], 1)
        figure.add(open_days)


def _choose_first_day(model: PlanModel, order: Order, batches: dict[Line, list[_Batch]]) -> Terms:
    """None of the order's beams is made before the day that is chosen. Return that day."""
    linear = model.linear
    days = {batch.start.day for own in batches.values() for batch in own}

    begun = 1 if order.started else model.work.fixed_figures.first_days.get(order.id)
    if begun:
        days = {min(day, begun) for day in days}

    choices = {day: linear.yes_or_no() for day in sorted(days)}
    linear.exactly(added(choices.values()), 1)

    for line, own in batches.items():
        allowed: Terms = []
        for day, chosen in choices.items():
            allowed.append((chosen, line.quantity))
            made = subtracted(batch.beams for batch in own if batch.start.day <= day)
            linear.at_least(allowed + made, 0)

    return [(chosen, day) for day, chosen in choices.items()]
