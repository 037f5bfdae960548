"""Made-up order books, the same for the same seed."""

import random
from typing import NamedTuple

from planner.engine import Demand, Form, Order, Problem, Section


class FormGroup(NamedTuple):
    forms_per_10k_beams: int
    capacity_mm: int
    sections: frozenset[str]


SECTIONS = (
    Section("TR08"),
    Section("TR12"),
    Section("TR16", cure_days=2, gap_mm=10),
    Section("PT13", cure_days=3, gap_mm=20),
)
POPULARITY = (50, 30, 10, 10)  # of each section
TRUSSES = frozenset({"TR08", "TR12", "TR16"})
PLANT = (
    FormGroup(40, 11_950, TRUSSES),
    FormGroup(6, 5_950, TRUSSES),
    FormGroup(30, 29_900, TRUSSES),
    FormGroup(10, 60_000, frozenset({"TR16", "PT13"})),
)
WEEKENDS = frozenset(day for day in range(1, 366) if day % 7 in (6, 0))


def order_book(
    beams: int, seed: int = 0, *, pressure: float = 0.8, step_mm: int = 50, mixed: bool = False
) -> Problem:
    """About a month's work for a factory sized to suit, closed at weekends.

    With a `pressure` above 1 the due days ask for more than the forms can make. In a `mixed` book
    orders have release days and several sections.
    """
    rng = random.Random(seed)
    forms = _forms(rng, beams)
    weekly_mm = 5.3 * sum(form.capacity_mm for form in forms)  # some curing falls on weekends

    orders: list[Order] = []
    demands: list[Demand] = []
    beams_left = beams
    booked_mm = 0
    while beams_left > 0:
        order_id = f"O{len(orders) + 1}"
        section = _any_section(rng)

        for _ in range(rng.randint(3, 8)):
            if mixed and rng.random() < 0.2:
                section = _any_section(rng)
            length_mm = round(rng.triangular(1_100, 7_000, 3_500) / step_mm) * step_mm
            quantity = min(beams_left, rng.randint(4, 20))

            if quantity:
                demand_id = f"L{len(demands) + 1}"
                demands.append(Demand(demand_id, section.id, length_mm, quantity, order_id))
            beams_left -= quantity
            booked_mm += length_mm * quantity * section.cure_days

        booked_days = round(7 * booked_mm / weekly_mm / pressure)
        due_day = booked_days + rng.randint(2, 7)
        release_day = 1
        if mixed:
            release_day = max(1, due_day - rng.randint(7, 21))
        orders.append(Order(order_id, due_day, release_day, weight=rng.choice((1, 1, 1, 3))))

    return Problem(tuple(forms), SECTIONS, tuple(demands), tuple(orders), closed_days=WEEKENDS)


def _forms(rng: random.Random, beams: int) -> list[Form]:
    """Forms to suit this many beams. A third of them are down for up to three days."""
    forms: list[Form] = []
    for group in PLANT:
        copies = max(1, round(group.forms_per_10k_beams * beams / 10_000))
        for _ in range(copies):
            first_down_day = rng.randint(1, 12)
            days_down = rng.choice((0, 0, 0, 0, 0, 0, 1, 2, 3))
            down_days = frozenset(range(first_down_day, first_down_day + days_down))
            forms.append(Form(f"F{len(forms) + 1}", group.capacity_mm, group.sections, down_days))
    return forms


def _any_section(rng: random.Random) -> Section:
    return rng.choices(SECTIONS, weights=POPULARITY)[0]
