"""How soon an empty factory could have some beams ready, counting length and not layouts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from .problem import DailyLimit, Demand, Form, Problem, Section

MAX_STEPS = 2_000_000  # kinds of form × sections × days. A bound that needs more is left weaker


@dataclass(frozen=True)
class _Load:
    """The beams of one section. Every length includes a gap, and so does a form's room."""

    section: Section
    release_day: int
    total_mm: int
    shortest_mm: int
    longest_mm: int
    beams: int

    def most_in(self, form: Form) -> int:
        """An upper bound on the length that one pour of the form can hold."""
        if not form.accepts(self.section.id):
            return 0

        room_mm = form.capacity_mm + self.section.gap_mm
        most_beams = room_mm // self.shortest_mm
        return min(room_mm, most_beams * self.longest_mm)


# What a millimetre of each load is worth.
Prices = Mapping[_Load, int]


class Capacity:
    """Lower bounds on ready days, from what a problem's forms can make."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.equal_forms = Counter(
            Form("any", form.capacity_mm, form.sections, form.down_days) for form in problem.forms
        )

        longest_first = sorted(self.equal_forms, key=lambda form: -form.capacity_mm)
        self.longest_form_mm: dict[str, int] = {}
        for section in problem.sections:
            capacities = (form.capacity_mm for form in longest_first if form.accepts(section.id))
            self.longest_form_mm[section.id] = next(capacities, 0)

    def earliest_ready(self, demands: Iterable[Demand], first_day: int = 1) -> int:
        """A lower bound on the day these beams are all ready, if none is poured before `first_day`.

        Beams that fit no form are left out.
        """
        by_section = defaultdict(list)
        for demand in demands:
            if demand.quantity and demand.length_mm <= self.longest_form_mm[demand.section]:
                by_section[demand.section].append(demand)
        loads = [self._load(group, first_day) for group in by_section.values()]

        # Any prices give a bound. The telling ones are: each section alone,
        price_lists = [{load: 1} for load in loads]

        # all sections, by how long they take a form,
        if len(loads) > 1:
            price_lists.append({load: load.section.cure_days for load in loads})

        # and the demand of each section that is released last.
        for group in by_section.values():
            last_released = max(group, key=self._release_day)
            price_lists.append({self._load([last_released], first_day): 1})

        if not loads:
            return 0

        steps = MAX_STEPS // len(price_lists)
        days = [self._day_made(prices, steps) for prices in price_lists]
        days += [self._day_allowed(limit, loads) for limit in self.problem.daily_limits]
        return max(days)

    def _release_day(self, demand: Demand) -> int:
        order = self.problem.order_of(demand)
        return order.release_day if order else 1

    def _load(self, demands: list[Demand], first_day: int) -> _Load:
        section = self.problem.section_by_id[demands[0].section]
        gap_mm = section.gap_mm
        lengths_mm = [demand.length_mm for demand in demands]

        return _Load(
            section,
            release_day=max(first_day, min(map(self._release_day, demands))),
            total_mm=sum((demand.length_mm + gap_mm) * demand.quantity for demand in demands),
            shortest_mm=min(lengths_mm) + gap_mm,
            longest_mm=max(lengths_mm) + gap_mm,
            beams=sum(demand.quantity for demand in demands),
        )

    def _day_allowed(self, limit: DailyLimit, loads: list[_Load]) -> int:
        """The first day by which the limit has allowed for the loads, and they can be cured."""
        uses = {load: self._least_use(limit, load) for load in loads}
        users = [load for load in loads if uses[load]]
        if not users:
            return 0

        needed = sum(uses.values())
        last_named_day = max(limit.most_on, default=0)
        for day in count(min(load.release_day for load in users)):
            if day not in self.problem.closed_days:
                needed -= limit.allowed_on(day)

            allows_no_more = not limit.most and day > last_named_day
            if needed <= 0 or allows_no_more:
                break

        return day + min(load.section.cure_days for load in users) - 1

    def _least_use(self, limit: DailyLimit, load: _Load) -> int:
        most_in_a_pour = load.most_in(Form("longest", self.longest_form_mm[load.section.id]))
        pours = -(-load.total_mm // most_in_a_pour)
        length_mm = load.total_mm - load.beams * load.section.gap_mm
        return limit.used_by(load.section.id, length_mm, pours)

    def _day_made(self, prices: Prices, steps: int) -> int:
        """The first day by which the forms can have made the loads' worth, or an earlier one."""
        worth = sum(load.total_mm * price for load, price in prices.items())
        first_day = min(load.release_day for load in prices)

        days = steps // (len(self.equal_forms) * len(prices))
        if not days:
            return first_day

        outputs = [
            self._output(form, copies, prices, first_day)
            for form, copies in self.equal_forms.items()
        ]
        made_by_day = zip(range(first_day, first_day + days), *outputs, strict=False)
        return next((day for day, *made in made_by_day if sum(made) >= worth), first_day + days)

    def _output(self, form: Form, copies: int, prices: Prices, first_day: int) -> Iterator[int]:
        """The most worth that the copies of a form can have made by each day, without end."""
        choices = []
        for load, price in prices.items():
            worth = copies * price * load.most_in(form)
            choices.append((load.section.cure_days, load.release_day, worth))

        closed_days = self.problem.closed_days
        made = [0]  # by the end of each day so far
        last_down_day = 0
        for day in count(first_day):
            if day in form.down_days:
                last_down_day = day

            # Either no pour is ready today, or one is, on top of what was made before it started.
            most = made[-1]
            for cure_days, release_day, worth in choices:
                start = day - cure_days + 1
                if start >= release_day and start > last_down_day and start not in closed_days:
                    most = max(most, made[-cure_days] + worth)

            made.append(most)
            yield most
