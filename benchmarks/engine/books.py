"""Made-up order books, the same for the same seed."""

import random

from planner.engine import Demand, Form, Order, Problem, Section

SECTIONS = (Section("TR08"), Section("TR12"), Section("TR16", 2, 10), Section("PT13", 3, 20))
POPULARITY = (50, 30, 10, 10)
TRUSSES = frozenset({"TR08", "TR12", "TR16"})
# For every 10,000 beams: how many forms, their capacity and what they accept.
PLANT = (
    (40, 11_950, TRUSSES),
    (6, 5_950, TRUSSES),
    (30, 29_900, TRUSSES),
    (10, 60_000, frozenset({"TR16", "PT13"})),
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
    forms: list[Form] = []
    for count, capacity_mm, sections in PLANT:
        for _ in range(max(1, round(count * beams / 10_000))):
            start, days = rng.randint(1, 12), rng.choice((0, 0, 0, 0, 0, 0, 1, 2, 3))
            down_days = frozenset(range(start, start + days))
            forms.append(Form(f"F{len(forms) + 1}", capacity_mm, sections, down_days))
    weekly_mm = 5.3 * sum(form.capacity_mm for form in forms)  # some curing falls on weekends

    orders: list[Order] = []
    demands: list[Demand] = []
    booked_mm = 0
    while beams > 0:
        name = f"O{len(orders) + 1}"
        section = rng.choices(SECTIONS, POPULARITY)[0]
        for _ in range(rng.randint(3, 8)):
            if mixed and rng.random() < 0.2:
                section = rng.choices(SECTIONS, POPULARITY)[0]
            length_mm = round(rng.triangular(1_100, 7_000, 3_500) / step_mm) * step_mm
            quantity = min(beams, rng.randint(4, 20))
            if quantity:
                demands.append(
                    Demand(f"L{len(demands) + 1}", section.id, length_mm, quantity, name)
                )
            beams -= quantity
            booked_mm += length_mm * quantity * section.cure_days
        due_day = round(7 * booked_mm / weekly_mm / pressure) + rng.randint(2, 7)
        release_day = max(1, due_day - rng.randint(7, 21)) if mixed else 1
        orders.append(Order(name, due_day, release_day, weight=rng.choice((1, 1, 1, 3))))
    return Problem(tuple(forms), SECTIONS, tuple(demands), tuple(orders), WEEKENDS)
