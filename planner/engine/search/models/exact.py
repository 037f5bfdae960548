"""The exact model: the rough cut, with the layout of every pour and the place of every beam."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ...limits import MAX_FORMS
from ...problem import Goal, Pour, Section
from ..calendar import Calendar
from ..incumbent import BREACH
from ..packing.knapsack import Layout
from ..workload import NEVER, Labeller, Line
from .linear import Terms, Values, negated
from .prices import quantities
from .rough_cut import Pool, RoughCut, Start

MAX_LAYOUTS = 4000
# A variable that counts the beams in one pour costs the search about this many listed layouts.
PLACE_COST = 10


@dataclass(frozen=True)
class Period:
    """Starts that are all the same to a section's beams, and the variables that fill them."""

    starts: list[Start]
    beams: dict[Line, int]
    listed: list[tuple[Pool, int, Layout]]  # the pours that have this layout of sizes
    single: list[tuple[Pool, int, dict[int, int]]]  # whether one pour is made; its beams by size


class Exact(RoughCut):
    max_variables = 25_000
    max_forms_told_apart = MAX_FORMS

    def pours(self, values: Values) -> list[Pour]:
        slots = self.slots(values, Calendar(self.work))
        pours = []
        for period in self.periods:
            layouts: dict[Pool, list[Layout]] = defaultdict(list)
            for pool, times, layout in period.listed:
                layouts[pool] += [layout] * values[times]
            for pool, made, places in period.single:
                if values[made]:
                    layouts[pool].append(tuple((size, values[n]) for size, n in places.items()))
            labeller = Labeller((line.size, line.id, values[n]) for line, n in period.beams.items())
            for pool, group in layouts.items():
                group.sort(key=lambda layout: -sum(size * n for size, n in layout))
                free = [s for st in period.starts if st.pool is pool for s in slots.get(st, ())]
                for slot, layout in zip(free, group, strict=True):
                    if beams := labeller.label(layout):
                        pours.append(Pour(slot.form.id, slot.day, beams))
        return pours

    def _stands_alone(self, start: Start) -> bool:
        days = range(start.day, start.ready_day + 1)
        return start.ready_day < self._last_wait or not self.work.shortfalls.keys().isdisjoint(days)

    @cached_property
    def _last_wait(self) -> int:
        """Beams that are ready before this day may wait in the yard, if the goal counts that."""
        if self.work.problem.goal is not Goal.JUST_IN_TIME:
            return 0
        return max((order.due_day or 0 for order in self.work.earliest_ready), default=0)

    def _refine(self) -> None:
        self._layouts: dict[tuple[Section, int], list[Layout] | None] = {}
        self.periods = [
            self._fill(starts) for section in self.work.lines for starts in self._periods(section)
        ]
        places: dict[Line, list[tuple[Start, int]]] = defaultdict(list)
        for period in self.periods:
            for line, beams in period.beams.items():
                places[line].append((period.starts[0], beams))
        held: dict[int, Terms] = defaultdict(list)
        for line in self.work.line_by_id.values():
            self._meet_demand(line, places[line])
            self._count_waiting(line, places[line])
            for start, beams in places[line]:
                for day in self.excess.keys() & range(start.day, start.ready_day + 1):
                    held[day].append((beams, line.length_mm))
        for day, excess in self.excess.items():
            self.model.at_least([*held[day], (excess, 1)], self.work.shortfalls[day])

    def _meet_demand(self, line: Line, places: list[tuple[Start, int]]) -> None:
        """Every beam is made, and by the day chosen for its order."""
        self.model.exactly([(beams, 1) for _, beams in places], line.quantity)
        promised: Terms = []
        for day, chosen in self.ready[line.order].items() if line.order in self.ready else ():
            if day < self.open_end:
                promised.append((chosen, -line.quantity))
                made = [(beams, 1) for start, beams in places if start.ready_day <= day]
                self.model.at_least(made + promised, 0)

    def _count_waiting(self, line: Line, places: list[tuple[Start, int]]) -> None:
        if self._last_wait and line.order and line.order.due_day:
            for start, beams in places:
                wait = line.order.due_day - start.ready_day
                if wait > 0 and start.day != self.span.tail:
                    self.figures["yard_beam_days"].terms.append((beams, wait))

    def _fill(self, starts: list[Start]) -> Period:
        """The pours of a period have a place for every beam that is made in it."""
        model, first = self.model, starts[0]
        lines = [line for line in self.work.lines[first.section] if self._may_hold(first, line)]
        period = Period(starts, {line: model.variable(line.quantity) for line in lines}, [], [])
        counts: Counter[int] = Counter()
        places: dict[int, Terms] = defaultdict(list)
        for line, beams in period.beams.items():
            counts[line.size] += line.quantity
            places[line.size].append((beams, -1))
        for pool in dict.fromkeys(start.pool for start in starts):
            pours = [(self.starts[start], 1) for start in starts if start.pool is pool]
            room = pool.capacity_mm + first.section.gap_mm
            # Two pours that would fit in one form are never needed.
            enough = min(counts.total(), 2 * sum(s * n for s, n in counts.items()) // room + 1)
            most = min(enough, sum(model.highest[variable] for variable, _ in pours))
            layouts = self._useful_layouts(first, pool)
            if layouts is not None and len(layouts) <= PLACE_COST * most * len(counts):
                self._check_size(len(layouts))
                filled = [self._add_listed(period, pool, each, most, places) for each in layouts]
            else:
                self._check_size(PLACE_COST * most * len(counts))
                filled = self._add_single(period, pool, counts, most, places)
            model.exactly([*pours, *((variable, -1) for variable in filled)], 0)
        for terms in places.values():
            model.at_least(terms, 0)
        return period

    def _may_hold(self, start: Start, line: Line) -> bool:
        last = max(self.ready[line.order]) if line.order in self.ready else NEVER
        return line.release_day <= start.day and (start.ready_day <= last or last >= self.open_end)

    def _add_listed(
        self, period: Period, pool: Pool, layout: Layout, most: int, places: dict[int, Terms]
    ) -> int:
        times = self.model.variable(most)
        period.listed.append((pool, times, layout))
        for size, count in layout:
            places[size].append((times, count))
        return times

    def _add_single(
        self, period: Period, pool: Pool, counts: Counter[int], most: int, places: dict[int, Terms]
    ) -> list[int]:
        model, room = self.model, pool.capacity_mm + period.starts[0].section.gap_mm
        filled: list[int] = []
        previous: Terms = []
        for _ in range(most):
            made = model.variable(1)
            beams = {size: model.variable(min(n, room // size)) for size, n in counts.items()}
            period.single.append((pool, made, beams))
            load = [(variable, size) for size, variable in beams.items()]
            model.at_most([*load, (made, -room)], 0)
            if filled:  # equal pours in order of fullness, or every shuffle would be searched
                model.at_least(previous + negated(load), 0)
                model.at_least([(filled[-1], 1), (made, -1)], 0)
            for size, variable in beams.items():
                places[size].append((variable, 1))
            filled.append(made)
            previous = load
        self.max_variables -= (PLACE_COST - 1) * most * len(counts)
        return filled

    def _useful_layouts(self, start: Start, pool: Pool) -> list[Layout] | None:
        """The full layouts, without any that alone would break a loss limit. None if too many."""
        section = start.section
        room = pool.capacity_mm + section.gap_mm
        if (section, room) not in self._layouts:
            self._layouts[section, room] = full_layouts(room, quantities(self.work, section))
        layouts = self._layouts[section, room]
        problem = self.work.problem
        days = self.excess.keys() & range(start.day, start.ready_day + 1)
        if layouts is None or not days or self.ceilings.get(BREACH) != 0:
            return layouts
        least = pool.capacity_mm - min(problem.max_loss_mm[day - 1] or 0 for day in days)
        return [x for x in layouts if sum((size - section.gap_mm) * n for size, n in x) >= least]


def full_layouts(room: int, counts: Counter[int]) -> list[Layout] | None:
    """Every layout of sizes to which no further beam can be added. None if there are too many."""
    sizes = sorted((size for size in counts if size <= room), reverse=True)

    def extend(layout: Layout, first: int, free: int, passed: int) -> Iterator[Layout | None]:
        """`passed` is the shortest size of which a beam was left out."""
        yield layout if free < (sizes[-1] if first < len(sizes) else passed) else None
        for index in range(first, len(sizes)):
            size = sizes[index]
            most = min(counts[size], free // size)
            for n in range(most, max(0, most - 1) if index == len(sizes) - 1 else 0, -1):
                shortest = (
                    size if n < counts[size] else sizes[index - 1] if index > first else passed
                )
                yield from extend((*layout, (size, n)), index + 1, free - size * n, shortest)

    if len(sizes) > 200:  # also keeps the recursion shallow
        return None
    visits = extend((), 0, room, NEVER)
    layouts = [layout for layout in islice(visits, 5 * MAX_LAYOUTS) if layout]
    return None if len(layouts) > MAX_LAYOUTS or next(visits, ()) != () else layouts
