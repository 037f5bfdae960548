"""A made-up factory of 24 forms, played day by day. Day 1 is a Monday."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice
from random import Random

from benchmarks.month.methods import Method
from planner.engine import Demand, Form, Goal, Order, Pour, Problem, Section, measure, verify

CAPACITIES_MM = [11_950] * 18 + [5_950] * 2 + [23_950] * 4
SECTIONS = (Section("TR08"), Section("TR12"), Section("TR16", cure_days=2, gap_mm=10))
POPULARITY = (5, 3, 2)

LAST_ARRIVAL_DAY = 30
OPENING_DAYS_OF_WORK = 4  # in the book on day 1
STEADY_WORKING_DAYS = 3
RUSH_SHARE = 0.15


@dataclass(frozen=True)
class Arrival:
    day: int
    order: Order
    demands: list[Demand]


@dataclass
class Tally:
    """Sums over a month."""

    orders: int = 0
    on_time: int = 0
    open_days: int = 0
    mornings: int = 0
    changed_pours: int = 0
    poured_mm: int = 0
    beams_mm: int = 0
    lengths_cast: list[dict[str, Counter[int]]] = field(default_factory=list)  # by day and section


def is_open(day: int) -> bool:
    return day % 7 not in (6, 0)


def arrivals(seed: int, load: float) -> list[Arrival]:
    """Each working day brings orders for `load` times what the forms can make in a day."""
    dice = Random(seed)
    daily_mm = load * sum(CAPACITIES_MM)

    found: list[Arrival] = []
    room_mm = (OPENING_DAYS_OF_WORK - 1) * daily_mm
    for day in filter(is_open, range(1, LAST_ARRIVAL_DAY + 1)):
        room_mm += daily_mm
        while room_mm > 0:
            section = dice.choices(SECTIONS, POPULARITY)[0]
            arrival = _arrival(dice, f"O{len(found) + 1}", day, section)
            found.append(arrival)
            length_mm = sum(demand.length_mm * demand.quantity for demand in arrival.demands)
            room_mm -= length_mm * section.cure_days
    return found


def _arrival(dice: Random, name: str, day: int, section: Section) -> Arrival:
    if dice.random() < RUSH_SHARE:
        order = Order(name, due_day=day + dice.randint(2, 4), weight=3)
    else:
        order = Order(name, due_day=day + dice.randint(7, 14))

    demands = [
        Demand(
            f"{name}-{line}", section.id, dice.randrange(1500, 5900, 50), dice.randint(4, 14), name
        )
        for line in range(dice.randint(2, 6))
    ]
    return Arrival(day, order, demands)


class Factory:
    """Its days are the month's. Each morning's problem counts from that morning instead."""

    def __init__(self, book: Sequence[Arrival], seed: int, scrap_share: float) -> None:
        self.book = book
        self.scrap_share = scrap_share
        self.dice = Random(seed)
        self.tally = Tally()

        self.owed = Counter({each.id: each.quantity for new in book for each in new.demands})
        self.first_day: dict[str, int] = {}  # by order
        self.ready_day: dict[str, int] = {}
        self.taken_until = {f"F{number + 1}": 0 for number in range(len(CAPACITIES_MM))}
        self.schedule: list[Pour] = []

    def play(self, method: Method, time_limit: float) -> Tally:
        """Work until every order is made."""
        for today in filter(is_open, count(1)):
            if not self.owed.total():
                break

            problem = self._problem(today)
            pours = method(problem, time_limit)
            verify(problem, pours)

            if today <= LAST_ARRIVAL_DAY and self.schedule:
                self.tally.mornings += 1
                self.tally.changed_pours += measure(problem, pours).changed_pours
            self._work(today, problem, pours)

        self._count_orders()
        return self.tally

    def _problem(self, today: int) -> Problem:
        shift = today - 1
        forms = [
            Form(
                name, capacity_mm, down_days=frozenset(range(1, self.taken_until[name] - shift + 1))
            )
            for name, capacity_mm in zip(self.taken_until, CAPACITIES_MM, strict=True)
        ]

        orders = []
        demands = []
        for arrival in self.book:
            owed = [replace(each, quantity=self.owed[each.id]) for each in arrival.demands]
            owed = [demand for demand in owed if demand.quantity]
            if arrival.day <= today and owed and arrival.order.due_day:
                started = arrival.order.id in self.first_day
                due_day = arrival.order.due_day - shift
                orders.append(replace(arrival.order, due_day=due_day, started=started))
                demands += owed

        steady = list(islice(filter(is_open, count(today)), STEADY_WORKING_DAYS))
        return Problem(
            forms=tuple(forms),
            sections=SECTIONS,
            demands=tuple(demands),
            orders=tuple(orders),
            closed_days=frozenset(day for day in range(1, 366) if not is_open(day + shift)),
            goal=Goal.WHOLE_ORDERS,
            previous_pours=tuple(replace(pour, day=pour.day - shift) for pour in self.schedule),
            steady_days=steady[-1] - shift,
        )

    def _work(self, today: int, problem: Problem, pours: Sequence[Pour]) -> None:
        """Cast the plan's first day, and keep the rest as the schedule."""
        self.schedule = []
        self.tally.lengths_cast.append(defaultdict(Counter))
        for pour in pours:
            if pour.day == 1:
                self._cast(today, problem, pour)
            else:
                self.schedule.append(replace(pour, day=pour.day + today - 1))

    def _cast(self, today: int, problem: Problem, pour: Pour) -> None:
        ready_day = today + problem.section_of(pour).cure_days - 1
        self.taken_until[pour.form] = ready_day
        self.tally.poured_mm += problem.form_by_id[pour.form].capacity_mm
        self.tally.beams_mm += problem.length_of(pour)

        for demand_id, beams in pour.beams:
            beam = problem.beam_by_id[demand_id]
            self.tally.lengths_cast[-1][beam.section][beam.length_mm] += beams

            good = sum(self.dice.random() >= self.scrap_share for _ in range(beams))
            self.owed[demand_id] -= good

            order_id = demand_id.partition("-")[0]
            self.first_day.setdefault(order_id, today)
            self.ready_day[order_id] = ready_day

    def _count_orders(self) -> None:
        for arrival in self.book:
            order = arrival.order
            self.tally.orders += 1
            self.tally.open_days += self.ready_day[order.id] - self.first_day[order.id] + 1
            if order.due_day and self.ready_day[order.id] <= order.due_day:
                self.tally.on_time += 1
