"""Why an order is late, in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from .capacity import Capacity
from .figures import measure
from .messages import Message, gettext_noop, say
from .problem import Demand, Order, Pour, Problem

RIVALS_NAMED = 3


def late_causes(problem: Problem, pours: Sequence[Pour]) -> dict[str, Message]:
    """The cause for each late order, where one can be told."""
    late = measure(problem, pours).late_days
    if not late:
        return {}
    inquiry = _Inquiry(problem, pours)
    causes = {name: inquiry.cause(problem.order_by_id[name]) for name in late}
    return {name: cause for name, cause in causes.items() if cause}


class _Inquiry:
    def __init__(self, problem: Problem, pours: Sequence[Pour]) -> None:
        self.problem = problem
        self.capacity = Capacity(problem)
        always_up = tuple(replace(form, down_days=frozenset()) for form in problem.forms)
        self.capacity_without_downtime = Capacity(replace(problem, forms=always_up))
        self.demands: dict[str | None, list[Demand]] = defaultdict(list)
        for demand in problem.demands:
            if demand.quantity:
                self.demands[demand.order].append(demand)
        # By the sections a form accepts, then by day: the length that each order has in it.
        self.use: dict[frozenset[str] | None, dict[int, Counter[str]]] = {}
        for pour in pours:
            by_day = self.use.setdefault(
                problem.form_by_id[pour.form].sections, defaultdict(Counter)
            )
            for name, count in pour.beams:
                beam = problem.beam_by_id[name]
                if order := problem.order_of(beam):
                    for day in problem.days_of(pour):
                        by_day[day][order.id] += beam.length_mm * count

    def cause(self, order: Order) -> Message | None:
        due = order.due_day
        assert due is not None
        if due < 1:
            text = gettext_noop("It was due on {due_day}, before this plan starts.")
            return say(text, due_day=due)
        # Pins come first: they can make an order far later than its size or its curing would.
        return (
            self._pins(order, due)
            or self._curing(order, due)
            or self._size(order, due)
            or self._rivals(order, due)
        )

    def _curing(self, order: Order, due: int) -> Message | None:
        sections = (self.problem.section_by_id[d.section] for d in self.demands[order.id])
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

    def _size(self, order: Order, due: int) -> Message | None:
        ready = self.capacity.earliest_ready(self.demands[order.id])
        if ready <= due:
            return None
        if self.capacity_without_downtime.earliest_ready(self.demands[order.id]) <= due:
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

    def _pins(self, order: Order, due: int) -> Message | None:
        own = {demand.id for demand in self.demands[order.id]}
        for pour in self.problem.pinned_pours:
            if self.problem.days_of(pour)[-1] > due and any(name in own for name, _ in pour.beams):
                text = gettext_noop(
                    "Some of its beams are pinned to form {form} on {day}. Unpin that pour."
                )
                return say(text, form=pour.form, day=pour.day)
        days = set(range(order.release_day, due + 1)) - self.problem.closed_days
        if days and days <= self.problem.pinned_days:
            text = gettext_noop("Every working day up to {due_day} is pinned. Unpin one.")
            return say(text, due_day=due)
        return None

    def _rivals(self, order: Order, due: int) -> Message | None:
        sections = {demand.section for demand in self.demands[order.id]}
        taken: Counter[str] = Counter()
        for accepted, by_day in self.use.items():
            if accepted is None or accepted & sections:
                for day, lengths in by_day.items():
                    if order.release_day <= day <= due:
                        taken.update(lengths)
        del taken[order.id]
        if not taken:
            return None
        text = gettext_noop(
            "Up to {due_day} the forms it needs are taken by other orders, above all {orders}. "
            "Raise its priority or add capacity."
        )
        rivals = ", ".join(name for name, _ in taken.most_common(RIVALS_NAMED))
        return say(text, due_day=due, orders=rivals)
