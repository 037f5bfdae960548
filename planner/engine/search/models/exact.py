"""The exact model: the rough cut, with the layout of every pour and the period of every beam.

Unless it uses the tail, a solution is a real plan. So the model both finds plans and proves them.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...limits import MAX_FORMS
from ...problem import Goal, Pour
from ..calendar import Calendar
from ..clock import Clock
from ..levels import Ceilings
from ..workload import Line, Workload
from .linear import Outcome, Terms, Values, Variable, added
from .periods import Period, lay_out_periods
from .plan_model import Detail, PlanModel
from .pools import Start
from .prices import Prices
from .rough_cut import add_rough_cut
from .span import Span

MAX_VARIABLES = 25_000


class _Batch(NamedTuple):
    """The beams of one line that are made in one period."""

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
        slots = self.rough.book_slots(values, Calendar(self.rough.work))
        return [pour for period in self.periods for pour in period.pours(values, slots)]


def build_exact_model(
    work: Workload, prices: Sequence[Prices], span: Span, ceilings: Ceilings, clock: Clock
) -> ExactModel:
    last_due_day = _last_due_day_for_yard(work)

    def day_matters(start: Start) -> bool:
        may_wait_in_yard = start.ready_day < last_due_day
        return may_wait_in_yard or not work.shortfalls.keys().isdisjoint(start.days)

    detail = Detail(MAX_VARIABLES, max_forms_told_apart=MAX_FORMS, day_matters=day_matters)
    model = PlanModel(work, span, ceilings, detail, clock)
    add_rough_cut(model, prices)

    periods = lay_out_periods(model)
    batches = _batches_by_line(work, periods)
    for line, own in batches.items():
        _meet_demand(model, line, own)
        _meet_ready_day(model, line, own)
        if last_due_day:
            _count_yard_days(model, line, own)
    _limit_loss(model, batches)

    model.apply_ceilings()
    return ExactModel(model, periods)


def _last_due_day_for_yard(work: Workload) -> int:
    """Beams that are ready before this day may wait in the yard. Zero if the goal ignores that."""
    if work.problem.goal is not Goal.JUST_IN_TIME:
        return 0
    return max((order.due_day or 0 for order in work.earliest_ready), default=0)


def _batches_by_line(work: Workload, periods: list[Period]) -> dict[Line, list[_Batch]]:
    batches: dict[Line, list[_Batch]] = {line: [] for line in work.line_by_id.values()}
    for period in periods:
        for line, beams in period.beams.items():
            batches[line].append(_Batch(period.starts[0], beams))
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
