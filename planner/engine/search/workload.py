"""What is left to plan once some pours are fixed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import NamedTuple

from ..figures import Figures, measure
from ..problem import Demand, Form, Goal, Order, Pour, Problem, Section
from .levels import loss_over_limits

NEVER = 10**12  # a day later than any plan

Beams = tuple[tuple[str, int], ...]  # pairs of a line's id and a count, as in a Pour
Deadlines = Mapping[str, int]  # by order: the day its beams must be ready


@dataclass(frozen=True, eq=False, slots=True)
class Line:
    """What is left of a demand.

    Its `size` is a beam's length plus one gap. A form's room is likewise its capacity plus one
    gap, so beams fit exactly when their sizes add up to no more than the room.
    """

    id: str
    section: Section
    length_mm: int
    size: int
    quantity: int
    order: Order | None
    release_day: int

    @property
    def order_id(self) -> str:
        """For sorting: empty if the line has no order."""
        return self.order.id if self.order else ""

    def deadline(self, deadlines: Deadlines) -> int:
        if self.order is None:
            return NEVER
        return deadlines.get(self.order.id, NEVER)


class Slot(NamedTuple):
    """A place for a pour."""

    form: Form
    day: int
    section: Section
    withheld_mm: int = 0  # of the form's capacity, by the daily limits

    @property
    def usable_mm(self) -> int:
        return self.form.capacity_mm - self.withheld_mm

    @property
    def room(self) -> int:
        return self.form.capacity_mm - self.withheld_mm + self.section.gap_mm

    @property
    def days(self) -> range:
        return range(self.day, self.day + self.section.cure_days)

    @property
    def ready_day(self) -> int:
        return self.day + self.section.cure_days - 1


class Workload:
    """The beams that the `fixed` pours do not make, less those of the order `leave_out`.

    Forms and lines are sorted, so that the order of the input's rows changes nothing: forms from
    the shortest, and each section's lines from the longest. The lines of an order in `first_days`
    are held back until its day, as if that were their release.
    """

    def __init__(
        self,
        problem: Problem,
        fixed: Iterable[Pour],
        leave_out: str | None = None,
        first_days: Mapping[str, int] | None = None,
    ) -> None:
        self.problem = problem
        self.first_days = first_days or {}
        self.fixed = tuple(fixed)
        self.shut_days = problem.closed_days | problem.pinned_days  # no pour may start on them
        self.forms = sorted(
            problem.forms, key=lambda form: (form.capacity_mm, len(form.id), form.id)
        )

        self.line_by_id = {line.id: line for line in self._lines_left(leave_out)}
        self.lines: dict[Section, list[Line]] = {}
        for line in self.line_by_id.values():
            self.lines.setdefault(line.section, []).append(line)

    def _lines_left(self, leave_out: str | None) -> list[Line]:
        made: Counter[str] = Counter()
        for pour in self.fixed:
            for name, count in pour.beams:
                made[name] += count

        owed = [demand for demand in self.problem.demands if demand.quantity > made[demand.id]]
        if leave_out is not None:
            owed = [demand for demand in owed if demand.order != leave_out]
        owed.sort(key=lambda demand: (demand.section, -demand.length_mm, demand.id))

        return [self._line(demand, demand.quantity - made[demand.id]) for demand in owed]

    def _line(self, demand: Demand, quantity: int) -> Line:
        section = self.problem.section_by_id[demand.section]
        order = self.problem.order_of(demand)
        size = demand.length_mm + section.gap_mm

        release_day = 1
        if order:
            release_day = max(order.release_day, self.first_days.get(order.id, 1))

        return Line(demand.id, section, demand.length_mm, size, quantity, order, release_day)

    def after(self, pours: Iterable[Pour]) -> "Workload":
        """What is left once these pours are fixed too."""
        return Workload(self.problem, (*self.fixed, *pours), first_days=self.first_days)

    def keeping(self, figures: Figures) -> "Workload":
        """The same beams, held back where an earlier start would worsen a plan's open days."""
        if self.problem.goal is not Goal.WHOLE_ORDERS:
            return self
        return Workload(self.problem, self.fixed, first_days=figures.first_days)

    # The fixed pours

    @cached_property
    def fixed_figures(self) -> Figures:
        return measure(self.problem, self.fixed)

    @cached_property
    def fixed_ready(self) -> dict[Order, int]:
        """For each order in the fixed pours, the day the last of those is ready."""
        ready_days = self.fixed_figures.ready_days
        return {self.problem.order_by_id[name]: day for name, day in ready_days.items()}

    @cached_property
    def shortfalls(self) -> dict[int, int]:
        """By day, the length of beams that the forms must still take to meet its loss limit."""
        return loss_over_limits(self.problem, self.fixed)

    def has_loss_limit(self, slot: Slot) -> bool:
        return not self.shortfalls.keys().isdisjoint(slot.days)

    # The beams that are left

    @cached_property
    def length_mm(self) -> int:
        return sum(line.length_mm * line.quantity for line in self.line_by_id.values())

    @cached_property
    def units(self) -> dict[Section, int]:
        """The greatest common divisor of each section's sizes. It shrinks every knapsack."""
        return {
            section: gcd(*(line.size for line in lines)) for section, lines in self.lines.items()
        }

    @cached_property
    def forms_for(self) -> dict[Section, list[Form]]:
        """The forms that take at least one of a section's beams."""
        forms_for = {}
        for section, lines in self.lines.items():
            shortest = lines[-1]
            forms_for[section] = [
                form
                for form in self.forms
                if form.accepts(section.id) and form.capacity_mm >= shortest.length_mm
            ]
        return forms_for

    def counts_by_size(self, section: Section) -> Counter[int]:
        """How many of the section's beams have each size, longest first."""
        counts: Counter[int] = Counter()
        for line in self.lines[section]:
            counts[line.size] += line.quantity
        return counts

    # Dates

    @cached_property
    def earliest_ready(self) -> dict[Order, int]:
        """For each order with beams left, the first day that release, closed days and curing allow.

        It is never before the order's fixed pours are ready.
        """
        earliest: dict[Order, int] = {}
        for line in self.line_by_id.values():
            order = line.order
            if order is None:
                continue

            start = order.release_day
            while start in self.shut_days:
                start += 1

            so_far = earliest.get(order) or self.fixed_ready.get(order, 0)
            earliest[order] = max(so_far, start + line.section.cure_days - 1)
        return earliest

    @cached_property
    def due_days(self) -> dict[str, int]:
        orders = self.problem.orders
        return {order.id: order.due_day for order in orders if order.due_day is not None}

    def deadlines_keeping(self, figures: Figures) -> dict[str, int]:
        """How late each order may be ready without worsening a level of a plan's orders."""
        ready_days = figures.ready_days
        if self.problem.goal in (Goal.LEAD_TIME, Goal.WHOLE_ORDERS):
            return dict(ready_days)
        return self.due_days_keeping(ready_days)

    def due_days_keeping(self, ready_days: Deadlines) -> dict[str, int]:
        """Each order's due day or, if that is later, its ready day."""
        return {order: max(due, ready_days.get(order, 0)) for order, due in self.due_days.items()}

    @cached_property
    def last_named_day(self) -> int:
        """After this day, the daily limits are the same every day."""
        named_days = (day for limit in self.problem.daily_limits for day in limit.most_on)
        return max(named_days, default=0)

    @cached_property
    def last_useful_day(self) -> int:
        """No plan gains by running past this day.

        Once all days are alike, one with every form empty can be cut out at no cost on any level.
        """
        problem = self.problem
        special_days = [
            self.last_named_day,
            self.fixed_figures.finish_day,
            problem.steady_days,
            len(problem.max_loss_mm),
            *self.shut_days,
            *self.due_days.values(),
            *(order.release_day for order in problem.orders),
            *(day for form in self.forms for day in form.down_days),
        ]
        lines = self.line_by_id.values()
        return max(special_days) + sum(line.quantity * line.section.cure_days for line in lines)

    def within_horizon(self, day: int) -> int:
        return min(day, self.problem.horizon_days or day)

    # Pours of these beams

    def size_of(self, beams: Iterable[tuple[str, int]]) -> int:
        return sum(self.line_by_id[name].size * count for name, count in beams)

    def is_released(self, beams: Beams, day: int) -> bool:
        return all(self.line_by_id[name].release_day <= day for name, _ in beams)

    def section_of(self, pour: Pour) -> Section:
        name, _ = pour.beams[0]
        return self.line_by_id[name].section

    def slot_of(self, pour: Pour) -> Slot:
        return Slot(self.problem.form_by_id[pour.form], pour.day, self.problem.section_of(pour))

    def by_section(self, pours: Iterable[Pour]) -> dict[Section, list[Pour]]:
        groups: dict[str, list[Pour]] = defaultdict(list)  # an id hashes quicker than a Section
        for pour in pours:
            groups[self.section_of(pour).id].append(pour)

        return {self.problem.section_by_id[name]: group for name, group in groups.items()}


def without(pours: Iterable[Pour], chosen: Iterable[Pour]) -> list[Pour]:
    """The pours that are not in the form, and on the day, of a chosen one."""
    gone = {(pour.form, pour.day) for pour in chosen}
    return [pour for pour in pours if (pour.form, pour.day) not in gone]
