"""The exact model's layouts: the pours of each period have a place for every beam made in it.

A place may stay empty, so only full layouts are needed. Where those are few they are listed, and
a variable counts the pours of each. Otherwise each pour has variables of its own.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...problem import Pour, Section
from ..levels import BREACH
from ..packing.layouts import Labeller, Layout, full_layouts, total_size
from ..workload import Line, Slot
from .linear import Terms, Values, Variable, added, negated, subtracted
from .plan_model import PlanModel
from .pools import Pool, Start

# A variable that counts the beams in one pour costs the search about this many listed layouts.
PLACE_COST = 10


class ListedLayout(NamedTuple):
    pool: Pool
    layout: Layout  # of sizes
    pours: Variable  # how many have it


class SinglePour(NamedTuple):
    pool: Pool
    is_made: Variable
    places: dict[int, Variable]  # by size


@dataclass(frozen=True)
class Period:
    """Starts that are all the same to a section's beams, and the variables that fill them."""

    starts: list[Start]
    beams: dict[Line, Variable]  # how many of each line are made in the period
    listed: list[ListedLayout] = field(default_factory=list)
    single: list[SinglePour] = field(default_factory=list)

    def pours(self, values: Values, slots: Mapping[Start, list[Slot]]) -> list[Pour]:
        """A solution's pours in this period. The fullest layouts get the earliest slots."""
        labeller = Labeller()
        for line, beams in self.beams.items():
            labeller.add(line.size, line.id, values[beams])

        pours = []
        for pool, layouts in self._layouts_by_pool(values).items():
            layouts.sort(key=total_size, reverse=True)
            starts = [start for start in self.starts if start.pool is pool]
            free = [slot for start in starts for slot in slots.get(start, ())]

            for slot, layout in zip(free, layouts, strict=True):
                if labelled := labeller.label(layout):
                    pours.append(Pour(slot.form.id, slot.day, labelled))

        return pours

    def _layouts_by_pool(self, values: Values) -> dict[Pool, list[Layout]]:
        """One layout for each of a solution's pours."""
        layouts: dict[Pool, list[Layout]] = defaultdict(list)
        for listed in self.listed:
            layouts[listed.pool] += [listed.layout] * values[listed.pours]

        for single in self.single:
            if values[single.is_made]:
                layout = tuple((size, values[places]) for size, places in single.places.items())
                layouts[single.pool].append(layout)

        return layouts


def lay_out_periods(model: PlanModel) -> list[Period]:
    """Add the beams and layouts of every period to a model that holds the rough cut."""
    periods = []
    for section in model.work.lines:
        catalogue = _LayoutCatalogue(model, section)
        for starts in model.periods(section):
            periods.append(_lay_out_period(model, starts, catalogue))
    return periods


class _LayoutCatalogue:
    """The full layouts of one section, worked out once for each room."""

    def __init__(self, model: PlanModel, section: Section) -> None:
        self.model = model
        self.counts = model.work.counts_by_size(section)
        self.by_room: dict[int, list[Layout] | None] = {}

    def useful_for(self, start: Start) -> list[Layout] | None:
        """The full layouts, without any that alone would break a loss limit. None if too many."""
        if start.room not in self.by_room:
            self.by_room[start.room] = full_layouts(start.room, self.counts)
        layouts = self.by_room[start.room]

        limited_days = self.model.excess.keys() & start.days
        must_keep_limits = self.model.ceilings.get(BREACH) == 0
        if layouts is None or not limited_days or not must_keep_limits:
            return layouts

        max_loss_mm = self.model.work.problem.max_loss_mm
        tightest_mm = min(max_loss_mm[day - 1] or 0 for day in limited_days)
        least_mm = start.pool.capacity_mm - tightest_mm
        gap_mm = start.section.gap_mm
        return [
            layout
            for layout in layouts
            if sum((size - gap_mm) * count for size, count in layout) >= least_mm
        ]


def _lay_out_period(model: PlanModel, starts: list[Start], catalogue: _LayoutCatalogue) -> Period:
    linear = model.linear
    first = starts[0]
    lines = [line for line in model.work.lines[first.section] if _may_hold(model, first, line)]
    period = Period(starts, beams={line: linear.variable(line.quantity) for line in lines})

    counts: Counter[int] = Counter()  # by size
    for line in lines:
        counts[line.size] += line.quantity

    for pool in dict.fromkeys(start.pool for start in starts):
        _lay_out_pool(model, period, pool, counts, catalogue)

    _give_every_beam_a_place(model, period)
    return period


def _may_hold(model: PlanModel, start: Start, line: Line) -> bool:
    """Whether the pours come after the line's release, and by some ready day of its order."""
    if start.day < line.release_day or not model.may_cast(line, start.day):
        return False
    if line.order not in model.ready:
        return True

    latest = max(model.ready[line.order])
    return start.ready_day <= latest or latest >= model.open_end


def _lay_out_pool(
    model: PlanModel, period: Period, pool: Pool, counts: Counter[int], catalogue: _LayoutCatalogue
) -> None:
    """Each of the pool's pours is a steady one, or has a layout in the cheaper of the two ways."""
    linear = model.linear
    first = period.starts[0]._replace(pool=pool)
    starts = [start for start in period.starts if start.pool is pool]
    pours = [model.starts[start] for start in starts]

    # Two pours that would fit in one form are never needed, so on average they are over half full.
    enough = min(counts.total(), 2 * total_size(counts.items()) // first.room + 1)
    most = min(enough, sum(linear.highest[variable] for variable in pours))

    layouts = catalogue.useful_for(first)
    place_variables = most * len(counts)
    if layouts is not None and len(layouts) <= PLACE_COST * place_variables:
        model.check_size(len(layouts))
        listed = [ListedLayout(pool, layout, linear.variable(most)) for layout in layouts]
        period.listed.extend(listed)
        laid_out = [each.pours for each in listed]
    else:
        model.check_size(PLACE_COST * place_variables)
        model.max_variables -= (PLACE_COST - 1) * place_variables
        single = _add_single_pours(model, first, counts, most)
        period.single.extend(single)
        laid_out = [each.is_made for each in single]

    kept = [is_kept for start in starts for is_kept in model.kept[start].values()]
    linear.exactly(added(pours) + subtracted(laid_out + kept), 0)


def _add_single_pours(
    model: PlanModel, start: Start, counts: Counter[int], most: int
) -> list[SinglePour]:
    """Add so many pours, each of which may be made, and then has places that fit its room."""
    linear = model.linear
    room = start.room

    pours: list[SinglePour] = []
    for _ in range(most):
        is_made = linear.yes_or_no()
        places = {size: linear.variable(min(count, room // size)) for size, count in counts.items()}
        pour = SinglePour(start.pool, is_made, places)
        linear.at_most([*_load(pour), (is_made, -room)], 0)

        if pours:  # in order of fullness, or every shuffle of them would be searched
            previous = pours[-1]
            linear.at_least(_load(previous) + negated(_load(pour)), 0)
            linear.at_least([(previous.is_made, 1), (is_made, -1)], 0)
        pours.append(pour)

    return pours


def _load(pour: SinglePour) -> Terms:
    return [(places, size) for size, places in pour.places.items()]


def _give_every_beam_a_place(model: PlanModel, period: Period) -> None:
    """For each size, the period's layouts have at least as many places as it makes beams."""
    spare: dict[int, Terms] = defaultdict(list)  # by size
    for line, beams in period.beams.items():
        spare[line.size].append((beams, -1))

    for listed in period.listed:
        for size, count in listed.layout:
            spare[size].append((listed.pours, count))

    for single in period.single:
        for size, places in single.places.items():
            spare[size].append((places, 1))

    for terms in spare.values():
        model.linear.at_least(sorted(terms), 0)
