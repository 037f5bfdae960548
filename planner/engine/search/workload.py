"""What is left to plan once some pours are fixed, and where it can go."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import gcd
from typing import NamedTuple

from ..figures import Figures, measure
from ..problem import Demand, Form, Goal, Order, Pour, Problem, Section
from .packing.knapsack import Layout

NEVER = 10**12  # a day later than any plan
Beams = tuple[tuple[str, int], ...]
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

    def deadline(self, deadlines: Deadlines) -> int:
        return deadlines.get(self.order.id, NEVER) if self.order else NEVER


class Slot(NamedTuple):
    """A place for a pour."""

    form: Form
    day: int
    section: Section

    @property
    def room(self) -> int:
        return self.form.capacity_mm + self.section.gap_mm

    @property
    def ready_day(self) -> int:
        return self.day + self.section.cure_days - 1


class Workload:
    def __init__(self, problem: Problem, fixed: Iterable[Pour], without: str | None = None) -> None:
        """The beams of order `without` are left out."""
        self.problem = problem
        self.fixed = tuple(fixed)
        # Sorting makes the search blind to the order of the input's rows.
        self.forms = sorted(problem.forms, key=lambda f: (f.capacity_mm, len(f.id), f.id))
        made: Counter[str] = Counter()
        for pour in self.fixed:
            for name, beams in pour.beams:
                made[name] += beams
        owed = (d for d in problem.demands if d.quantity > made[d.id])
        owed = (d for d in owed if without is None or d.order != without)
        self.line_by_id = {
            d.id: self._line(d, d.quantity - made[d.id])
            for d in sorted(owed, key=lambda d: (d.section, -d.length_mm, d.id))
        }
        self.lines: dict[Section, list[Line]] = {}
        for line in self.line_by_id.values():
            self.lines.setdefault(line.section, []).append(line)

    def _line(self, demand: Demand, quantity: int) -> Line:
        section, order = self.problem.section_by_id[demand.section], self.problem.order_of(demand)
        size = demand.length_mm + section.gap_mm
        release_day = order.release_day if order else 1
        return Line(demand.id, section, demand.length_mm, size, quantity, order, release_day)

    def after(self, pours: Iterable[Pour]) -> "Workload":
        return Workload(self.problem, (*self.fixed, *pours))

    @cached_property
    def fixed_figures(self) -> Figures:
        return measure(self.problem, self.fixed)

    @cached_property
    def fixed_ready(self) -> dict[Order, int]:
        ready_days = self.fixed_figures.ready_days
        return {self.problem.order_by_id[name]: day for name, day in ready_days.items()}

    @cached_property
    def length_mm(self) -> int:
        return sum(line.length_mm * line.quantity for line in self.line_by_id.values())

    @cached_property
    def units(self) -> dict[Section, int]:
        """Dividing by the sizes' common divisor shrinks every knapsack."""
        return {s: gcd(*(line.size for line in lines)) for s, lines in self.lines.items()}

    @cached_property
    def forms_for(self) -> dict[Section, list[Form]]:
        """The forms that take at least one of a section's beams."""
        return {
            s: [f for f in self.forms if f.accepts(s.id) and f.capacity_mm >= lines[-1].length_mm]
            for s, lines in self.lines.items()
        }

    @cached_property
    def earliest_ready(self) -> dict[Order, int]:
        """For each order with beams left, what release, closed days and curing allow."""
        shut = self.problem.closed_days | self.problem.pinned_days
        ready: dict[Order, int] = {}
        for line in self.line_by_id.values():
            if order := line.order:
                start = next(day for day in count(order.release_day) if day not in shut)
                day = start + line.section.cure_days - 1
                ready[order] = max(day, ready.get(order) or self.fixed_ready.get(order, 0))
        return ready

    @cached_property
    def shortfalls(self) -> dict[int, int]:
        """By day, the length of beams that the forms must still take to meet its loss limit."""
        return loss_over_limits(self.problem, self.fixed)

    def within_horizon(self, day: int) -> int:
        return min(day, self.problem.horizon_days or day)

    def size_of(self, beams: Iterable[tuple[str, int]]) -> int:
        return sum(self.line_by_id[name].size * n for name, n in beams)

    def is_released(self, beams: Beams, day: int) -> bool:
        return all(self.line_by_id[name].release_day <= day for name, _ in beams)

    def layouts_of(self, pours: Iterable[Pour], item_of: Callable[[Line], int]) -> list[Layout]:
        """The layouts of some pours, once lines are merged into numbered items."""
        layouts = []
        for beams in dict.fromkeys(pour.beams for pour in pours):
            counts: Counter[int] = Counter()
            for name, n in beams:
                counts[item_of(self.line_by_id[name])] += n
            layouts.append(tuple(sorted(counts.items())))
        return layouts

    def slot_of(self, pour: Pour) -> Slot:
        return Slot(self.problem.form_by_id[pour.form], pour.day, self.problem.section_of(pour))

    def by_section(self, pours: Iterable[Pour]) -> dict[Section, list[Pour]]:
        groups: dict[str, list[Pour]] = defaultdict(list)
        for pour in pours:
            groups[self.line_by_id[pour.beams[0][0]].section.id].append(pour)
        return {self.problem.section_by_id[name]: group for name, group in groups.items()}

    @cached_property
    def due_days(self) -> dict[str, int]:
        return {o.id: o.due_day for o in self.problem.orders if o.due_day is not None}

    def deadlines_keeping(self, figures: Figures) -> dict[str, int]:
        """How late each order may be ready without worsening a plan's lateness or lead time."""
        if self.problem.goal is Goal.LEAD_TIME:
            return dict(figures.ready_days)
        ready_days = figures.ready_days
        return {order: max(due, ready_days.get(order, 0)) for order, due in self.due_days.items()}


def lateness(order: Order, ready_day: int) -> int:
    return 0 if order.due_day is None else order.weight * max(0, ready_day - order.due_day)


def lead_days(order: Order, ready_day: int) -> int:
    return ready_day - order.release_day + 1


def loss_over_limits(problem: Problem, pours: Sequence[Pour]) -> dict[int, int]:
    """By day, how far the loss is over its limit."""
    over = {
        day: problem.usable_mm(day) - limit
        for day, limit in enumerate(problem.max_loss_mm, start=1)
        if limit is not None
    }
    for pour in pours:
        if pour.day <= len(problem.max_loss_mm):
            beams = [(problem.beam_by_id[name], n) for name, n in pour.beams]
            length = sum(beam.length_mm * n for beam, n in beams if isinstance(beam, Demand))
            for day in over.keys() & problem.days_of(pour):
                over[day] -= length
    return {day: length for day, length in over.items() if length > 0}


class Labeller:
    """Layouts count beams by kind. This names the lines whose beams those are."""

    def __init__(self, beams: Iterable[tuple[Hashable, str, int]]) -> None:
        """Each entry is a kind, a line's id and a count, in the order they are handed out."""
        self.waiting: dict[Hashable, deque[tuple[str, int]]] = defaultdict(deque)
        for kind, name, quantity in beams:
            if quantity:
                self.waiting[kind].append((name, quantity))

    def label(self, layout: Iterable[tuple[Hashable, int]]) -> Beams:
        """A place for which no beam is left stays empty."""
        beams = []
        for kind, places in layout:
            waiting = self.waiting[kind]
            while places and waiting:
                name, quantity = waiting.popleft()
                if quantity > places:
                    waiting.appendleft((name, quantity - places))
                beams.append((name, min(quantity, places)))
                places -= min(quantity, places)
        return tuple(beams)
