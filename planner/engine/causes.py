"""Why an order is late, in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .capacity import Capacity
from .figures import measure
from .messages import Message, gettext_noop, say
from .problem import Demand, Order, Pour, Problem

RIVALS_NAMED = 3

Accepted = frozenset[str] | None  # a form's sections
LengthsByDay = dict[int, Counter[str]]  # millimetres by day, then by order


def late_causes(problem: Problem, pours: Sequence[Pour]) -> dict[str, Message]:
    """The cause for each late order, where one can be told."""
    late_orders = measure(problem, pours).late_days
    if not late_orders:
        return {}

    finder = _CauseFinder(problem, pours)
    causes = {}
    for order_id in late_orders:
        cause = finder.cause(problem.order_by_id[order_id])
        if cause:
            causes[order_id] = cause
    return causes


def _lengths_in_forms(problem: Problem, pours: Sequence[Pour]) -> dict[Accepted, LengthsByDay]:
    """What each order has in the forms, grouped by the sections that the forms accept."""
    lengths: dict[Accepted, LengthsByDay] = {}
    for pour in pours:
        accepted = problem.form_by_id[pour.form].sections
        by_day = lengths.setdefault(accepted, defaultdict(Counter))
        days = problem.days_of(pour)

        for beam_id, count in pour.beams:
            beam = problem.beam_by_id[beam_id]
            order = problem.order_of(beam)
            if order:
                for day in days:
                    by_day[day][order.id] += beam.length_mm * count

    return lengths


class _CauseFinder:
    """Tries the possible causes of lateness in turn. Each gives a message, or None."""

    def __init__(self, problem: Problem, pours: Sequence[Pour]) -> None:
        self.problem = problem
        self.lengths_in_forms = _lengths_in_forms(problem, pours)

        always_up = tuple(replace(form, down_days=frozenset()) for form in problem.forms)
        self.capacity = Capacity(problem)
        self.capacity_without_downtime = Capacity(replace(problem, forms=always_up))

        self.demands_by_order: dict[str | None, list[Demand]] = defaultdict(list)
        for demand in problem.demands:
            if demand.quantity:
                self.demands_by_order[demand.order].append(demand)

    def cause(self, order: Order) -> Message | None:
        due = order.due_day
        assert due is not None
        if due < 1:
            text = gettext_noop("It was due on {due_day}, before this plan starts.")
            return say(text, due_day=due)

        # Pins come first: they can make an order far later than its size or its curing would.
        return (
            self._held_by_pins(order, due)
            or self._cures_too_slowly(order, due)
            or self._too_large(order, due)
            or self._crowded_out(order, due)
        )

    def _cures_too_slowly(self, order: Order, due: int) -> Message | None:
        demands = self.demands_by_order[order.id]
        sections = (self.problem.section_by_id[demand.section] for demand in demands)
        slowest = max(sections, key=lambda section: section.cure_days)

        start = order.release_day
        while start in self.problem.closed_days:
            start += 1
        ready = start + slowest.cure_days - 1
        if ready <= due:
            return None

        text = gettext_noop(
            "It cannot be poured before {start_day}, so its {section} beams are cured on "
            "{ready_day} at the earliest. Agree a later date."
        )
        return say(text, start_day=start, section=slowest.id, ready_day=ready)

    def _too_large(self, order: Order, due: int) -> Message | None:
        demands = self.demands_by_order[order.id]
        ready = self.capacity.earliest_ready(demands)
        if ready <= due:
            return None

        if self.capacity_without_downtime.earliest_ready(demands) <= due:
            text = gettext_noop(
                "Forms that it needs are down, so it cannot be ready before {ready_day}. "
                "Move the downtime or agree a later date."
            )
        else:
            text = gettext_noop(
                "Even with the factory to itself it cannot be ready before {ready_day}. "
                "Add forms or working days, or agree a later date."
            )
        return say(text, ready_day=ready)

    def _held_by_pins(self, order: Order, due: int) -> Message | None:
        own_ids = {demand.id for demand in self.demands_by_order[order.id]}
        for pour in self.problem.pinned_pours:
            ready = self.problem.days_of(pour)[-1]
            if ready > due and any(beam_id in own_ids for beam_id, _ in pour.beams):
                text = gettext_noop(
                    "Some of its beams are pinned to form {form} on {day}. Unpin that pour."
                )
                return say(text, form=pour.form, day=pour.day)

        working_days = set(range(order.release_day, due + 1)) - self.problem.closed_days
        if working_days and working_days <= self.problem.pinned_days:
            text = gettext_noop("Every working day up to {due_day} is pinned. Unpin one.")
            return say(text, due_day=due)

        return None

    def _crowded_out(self, order: Order, due: int) -> Message | None:
        sections = {demand.section for demand in self.demands_by_order[order.id]}
        taken_mm: Counter[str] = Counter()
        for accepted, by_day in self.lengths_in_forms.items():
            if accepted is None or accepted & sections:
                for day, lengths in by_day.items():
                    if order.release_day <= day <= due:
                        taken_mm.update(lengths)

        del taken_mm[order.id]
        if not taken_mm:
            return None

        text = gettext_noop(
            "Up to {due_day} the forms it needs are taken by other orders, above all {orders}. "
            "Raise its priority or add capacity."
        )
        rivals = ", ".join(order_id for order_id, _ in taken_mm.most_common(RIVALS_NAMED))
        return say(text, due_day=due, orders=rivals)
