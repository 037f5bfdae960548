"""How soon an empty factory could have some beams ready, counting length and not layouts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from .problem import Demand, Form, Problem, Section


@dataclass(frozen=True)
class _Load:
    """The beams of one section. Every length includes a gap, and so does a form's room."""

    section: Section
    release_day: int
    total_mm: int
    shortest_mm: int
    longest_mm: int

    def most_in(self, form: Form) -> int:
        room = form.capacity_mm + self.section.gap_mm
        if not form.accepts(self.section.id):
            return 0
        return min(room, room // self.shortest_mm * self.longest_mm)


class Capacity:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.equal_forms = Counter(
            Form("any", form.capacity_mm, form.sections, form.down_days) for form in problem.forms
        )
        self.longest_form_mm = {
            section.id: max(
                (form.capacity_mm for form in self.equal_forms if form.accepts(section.id)),
                default=0,
            )
            for section in problem.sections
        }

    def earliest_ready(self, demands: Iterable[Demand]) -> int:
        """A lower bound on the day these beams are all ready, leaving out any that fit no form."""
        by_section = defaultdict(list)
        for demand in demands:
            if demand.quantity and demand.length_mm <= self.longest_form_mm[demand.section]:
                by_section[demand.section].append(demand)
        loads = [self._load(group) for group in by_section.values()]
        # Any price for each section's millimetres gives a bound. These are the telling ones.
        prices = [{load: 1} for load in loads]
        if len(loads) > 1:
            prices.append({load: load.section.cure_days for load in loads})
        last_released = (max(group, key=self._release_day) for group in by_section.values())
        prices += [{self._load([demand]): 1} for demand in last_released]
        return max(map(self._day_made, prices), default=0)

    def _release_day(self, demand: Demand) -> int:
        order = self.problem.order_of(demand)
        return order.release_day if order else 1

    def _load(self, demands: list[Demand]) -> _Load:
        section = self.problem.section_by_id[demands[0].section]
        return _Load(
            section,
            release_day=min(map(self._release_day, demands)),
            total_mm=sum((d.length_mm + section.gap_mm) * d.quantity for d in demands),
            shortest_mm=min(d.length_mm for d in demands) + section.gap_mm,
            longest_mm=max(d.length_mm for d in demands) + section.gap_mm,
        )

    def _day_made(self, prices: Mapping[_Load, int]) -> int:
        """The first day by which the forms together can have made the loads' worth."""
        worth = sum(load.total_mm * price for load, price in prices.items())
        first = min(load.release_day for load in prices)
        outputs = [self._output(form, n, prices, first) for form, n in self.equal_forms.items()]
        days = enumerate(zip(*outputs, strict=True), start=first)
        return next(day for day, made in days if sum(made) >= worth)

    def _output(
        self, form: Form, copies: int, prices: Mapping[_Load, int], first: int
    ) -> Iterator[int]:
        """The most that the copies of a form can have made by each day from `first` on."""
        pours = [
            (load.section.cure_days, load.release_day, copies * price * load.most_in(form))
            for load, price in prices.items()
        ]
        closed_days = self.problem.closed_days
        made = [0]
        last_down = 0
        for day in count(first):
            if day in form.down_days:
                last_down = day
            best = made[-1]
            for cure_days, release_day, worth in pours:
                start = day - cure_days + 1
                if start >= release_day and start > last_down and start not in closed_days:
                    best = max(best, made[-cure_days] + worth)
            made.append(best)
            yield best
