"""The variables that the rough cut and the exact model share, and what their values mean."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...problem import Order, Pour, Section
from ..calendar import Calendar
from ..clock import Abandoned, Clock
from ..levels import BREACH, Ceilings
from ..workload import NEVER, Line, Slot, Workload
from .linear import LinearModel, Sum, Values, Variable
from .pools import Pool, Start
from .span import Span


@dataclass(frozen=True)
class Detail:
    """How much a model tells apart, and how large it may grow for that."""

    max_variables: int
    max_forms_told_apart: int  # by their blocked days, among equal forms
    day_matters: Callable[[Start], bool]  # for more than releases and ready days
    steady_pours: Sequence[Pour] = ()  # those whose keeping it decides
    counts_open_days: bool = False


class PlanModel:
    """A linear model of the plans within a span and some ceilings.

    It starts empty. The functions of `rough_cut`, `material` and `exact` each add one family of
    variables and constraints.
    """

    def __init__(
        self, work: Workload, span: Span, ceilings: Ceilings, detail: Detail, clock: Clock
    ) -> None:
        self.work = work
        self.span = span
        self.ceilings = ceilings
        self.detail = detail
        self.clock = clock
        self.calendar = Calendar(work)

        self.linear = LinearModel()
        self.max_variables = detail.max_variables

        # How many pours each start has.
        self.starts: dict[Start, Variable] = {}
        # How many pours each section has in each pool, on all days together.
        self.totals: dict[Section, dict[Variable, Pool]] = defaultdict(dict)
        # The length of the beams that are cast, by section and day, where a daily limit counts it.
        self.cast_mm: dict[Section, dict[int, Variable]] = {}
        # For each start that is a steady pour's, whether its pour is that one.
        self.kept: dict[Start, dict[Pour, Variable]] = defaultdict(dict)
        # For each day past the least finish, whether the plan still runs on it.
        self.running: dict[int, Variable] = {}
        # For each order whose date counts, whether each of its possible ready days is chosen.
        self.ready: dict[Order, dict[int, Variable]] = {}
        # To be ready by this day asks nothing: it is the last, or it stands for all later ones.
        self.open_end = 0
        # For each day with a loss limit, the loss over it.
        self.excess: dict[int, Variable] = {}
        # Worth that is made ahead of need, up to one pour's for each checkpoint.
        self.buffers: list[Variable] = []

        fixed = work.fixed_figures
        self.figures = {
            BREACH: Sum(),
            "lateness": Sum(),
            "changed_pours": Sum(),
            "open_order_days": Sum(),
            "lead_days": Sum(),
            "yard_beam_days": Sum(fixed.yard_beam_days),
            "finish_day": Sum(max(span.least_finish, fixed.finish_day)),
            "occupied_mm_days": Sum(fixed.occupied_mm_days),
            "idle_mm": Sum(fixed.idle_mm - work.length_mm),  # each pour then adds its capacity
        }

    # Building

    def check_size(self, more: int = 0) -> None:
        """Give up if time is out, or if so many more variables would be too many."""
        self.clock.check()
        if self.linear.size + more > self.max_variables:
            raise Abandoned

    def apply_ceilings(self) -> None:
        """This must come last, when every figure has all its terms."""
        for level, most in self.ceilings.items():
            self.linear.limit(self.figures[level], most)

    def may_cast(self, line: Line, day: int) -> bool:
        """Whether each daily limit leaves enough for one of the line's beams on this day."""
        allowance = self.calendar.allowance
        if day != self.span.tail:
            return line.length_mm <= allowance.length_allowed(day, line.section)

        if day <= self.work.last_named_day:
            return True  # it stands for days whose limits differ
        return all(
            limit.used_by(line.section.id, line.length_mm) <= limit.usually_allowed
            for limit in allowance.limits
        )

    def checkpoints(self, section: Section) -> list[int]:
        """The days by which some of the section's beams may have to be ready."""
        orders = {line.order for line in self.work.lines[section]}
        days = {day for order in orders if order in self.ready for day in self.ready[order]}
        return sorted(day for day in days if day < self.open_end)

    def periods(self, section: Section) -> list[list[Start]]:
        """The section's starts, in groups whose days are all the same to the beams.

        The starts of a period follow the same releases, and are ready by the same checkpoints.
        """
        release_days = sorted({line.release_day for line in self.work.lines[section]})
        checkpoints = self.checkpoints(section)

        periods = defaultdict(list)
        for start in self.starts:
            if start.section is section:
                releases_passed = bisect_right(release_days, start.day)
                checkpoints_missed = bisect_left(checkpoints, start.ready_day)
                own_day = start.day if self.detail.day_matters(start) else None
                periods[releases_passed, checkpoints_missed, own_day].append(start)

        return list(periods.values())

    # Reading a solution

    def book_slots(self, values: Values) -> dict[Start, list[Slot]]:
        """Book forms for the solution's pours. Any that find none free on their day start later."""
        calendar = Calendar(self.work)
        calendar.allowance.waive()  # the model keeps the limits, with pours that may not be full

        # Long cures choose first: they have the fewest forms that stay up long enough.
        starts = self._starts_used(values)
        starts.sort(key=lambda start: (start.day, -start.section.cure_days))

        slots = {}
        for start in starts:
            pours = values[self.starts[start]]
            slots[start] = calendar.book_earliest(start.pool.forms, start.section, start.day, pours)
        return slots

    def deadlines(self, values: Values) -> dict[str, int]:
        """The ready day that the solution chose for each order whose date counts."""
        return {
            order.id: day
            for order, days in self.ready.items()
            for day, chosen in days.items()
            if values[chosen]
        }

    def pours_by_capacity(self, values: Values, section: Section) -> Counter[int]:
        pours: Counter[int] = Counter()
        for start, count in self.starts.items():
            if start.section is section:
                pours[start.pool.capacity_mm] += values[count]
        return pours

    def last_day(self, values: Values) -> int:
        return max((start.ready_day for start in self._starts_used(values)), default=0)

    def uses_tail(self, values: Values) -> bool:
        """Whether a pour starts on the tail, or is ready later than the tail's day counts."""
        tail = self.span.tail or NEVER
        starts = self._starts_used(values)
        return any(start.day == tail or start.ready_day > tail for start in starts)

    def _starts_used(self, values: Values) -> list[Start]:
        return [start for start, pours in self.starts.items() if values[pours]]
