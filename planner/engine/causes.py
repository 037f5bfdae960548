"""Why an order is late, in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .capacity import Capacity
from .figures import measure
from .messages import Message, gettext_noop, say
from .problem import MM_PER_METRE, DailyLimit, Demand, Order, Pour, Problem

RIVALS_NAMED = 3

LIMIT_USED_UP = gettext_noop(
    "Up to {due_day} forms stand empty because the daily limit {limit} is used up. "
    "Raise that limit or the order's priority."
)
CROWDED_OUT = gettext_noop(
    "Up to {due_day} the forms it needs are taken by other orders, above all {orders}. "
    "Raise its priority or add capacity."
)

Accepted = frozenset[str] | None  # a form's sections
LengthsByDay = dict[int, Counter[str]]  # millimetres by day, then by order
DailyLoad = Mapping[str, tuple[int, ...]]  # as in Figures


def late_causes(problem: Problem, pours: Sequence[Pour]) -> dict[str, Message]:
    """The cause for each late order, where one can be told."""
    figures = measure(problem, pours)
    if not figures.late_days:
        return {}

    finder = _CauseFinder(problem, pours, figures.daily_load)
    causes = {}
    for order_id in figures.late_days:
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

    def __init__(self, problem: Problem, pours: Sequence[Pour], daily_load: DailyLoad) -> None:
        self.problem = problem
        self.lengths_in_forms = _lengths_in_forms(problem, pours)

        self.daily_load = daily_load
        self.forms_taken = {(pour.form, day) for pour in pours for day in problem.days_of(pour)}

        unlimited = replace(problem, daily_limits=())
        always_up = tuple(replace(form, down_days=frozenset()) for form in problem.forms)
        self.capacity = Capacity(unlimited)
        self.capacity_without_downtime = Capacity(replace(unlimited, forms=always_up))
        self.capacity_by_limit = {
            limit.id: Capacity(replace(problem, daily_limits=(limit,)))
            for limit in problem.daily_limits
        }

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
            or self._too_large_for_a_limit(order, due)
            or self._held_by_a_limit(order, due)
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

    def _too_large_for_a_limit(self, order: Order, due: int) -> Message | None:
        demands = self.demands_by_order[order.id]
        for limit_id, capacity in self.capacity_by_limit.items():
            ready = capacity.earliest_ready(demands)
            if ready > due:
                text = gettext_noop(
                    "Within the daily limit {limit} it cannot be ready before {ready_day}, even "
                    "with the factory to itself. Raise that limit or agree a later date."
                )
                return say(text, limit=limit_id, ready_day=ready)

        return None

    def _held_by_a_limit(self, order: Order, due: int) -> Message | None:
        """Name the limit that left forms empty on most days, if on half the order's or more."""
        problem = self.problem
        if not problem.daily_limits:
            return None

        days = [day for day in range(order.release_day, due + 1) if day not in problem.closed_days]
        demands = self.demands_by_order[order.id]
        days_bound = Counter(
            limit.id
            for limit in problem.daily_limits
            for day in days
            if any(self._keeps_a_form_empty(limit, day, demand) for demand in demands)
        )

        for limit_id, count in days_bound.most_common(1):
            if 2 * count >= len(days):
                return say(LIMIT_USED_UP, due_day=due, limit=limit_id)

        return None

    def _keeps_a_form_empty(self, limit: DailyLimit, day: int, demand: Demand) -> bool:
        """Whether the demand has free forms on the day, but the limit could fill none of them."""
        free_mm = [
            form.capacity_mm
            for form in self.problem.forms
            if form.accepts(demand.section)
            and form.capacity_mm >= demand.length_mm
            and day not in form.down_days
            and (form.id, day) not in self.forms_taken
        ]
        if not free_mm:
            return False

        spare = limit.allowed_on(day) - MM_PER_METRE * self.daily_load[limit.id][day - 1]
        return limit.used_by(demand.section, min(free_mm)) > spare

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

        rivals = ", ".join(order_id for order_id, _ in taken_mm.most_common(RIVALS_NAMED))
        return say(CROWDED_OUT, due_day=due, orders=rivals)
