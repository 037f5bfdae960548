"""Problems for the tests."""

import random
from dataclasses import replace

from planner.engine import DailyLimit, Demand, Form, Goal, Order, Pour, Problem, Section

PAPER_LIMITS = (1220, 1220, 1220, 1220, 3300, 3300, 11950, 77170)


def case_study(**changes):
    """Tables 1 and 2 of Prata, Pitombeira-Neto and Sales (2015)."""
    beams = {1220: 24, 1450: 60, 2350: 56, 2500: 72, 2650: 16, 2950: 17, 3300: 12}
    return shop([11950] * 6 + [5950], beams, **changes)


def shop(capacities, beams, *, cure_days=1, gap_mm=0, **changes):
    """Forms F1, F2, ... and one section S, with a demand named after each length."""
    problem = {
        "forms": tuple(Form(f"F{i}", mm) for i, mm in enumerate(capacities, start=1)),
        "sections": (Section("S", cure_days, gap_mm),),
        "demands": tuple(Demand(str(mm), "S", mm, count) for mm, count in beams.items()),
    }
    return Problem(**problem | changes)


def book(capacities, *orders, **changes):
    """Each order is (Order, length, quantity), and has one demand, named like it in lower case."""
    demands = tuple(Demand(o.id.lower(), "S", mm, count, o.id) for o, mm, count in orders)
    return shop(capacities, {}, orders=tuple(o for o, _, _ in orders), demands=demands, **changes)


def tiny(seed, goal=Goal.FINISH):
    """A problem small enough for brute force, in which every rule may appear."""
    rng = random.Random(seed)

    def some_days(chance):
        return frozenset(day for day in range(1, 8) if rng.random() < chance)

    sections = tuple(
        Section(name, rng.choice((1, 1, 2, 3)), rng.choice((0, 0, 100, 500)))
        for name in "ST"[: rng.randint(1, 2)]
    )
    forms = tuple(
        Form(
            f"F{number}",
            rng.choice((4400, 6000, 6000, 6000, 7500)),
            frozenset({rng.choice(sections).id}) if number and rng.random() < 0.3 else None,
            some_days(rng.choice((0, 0.25))),
        )
        for number in range(rng.randint(1, 2))
    )
    orders = tuple(
        Order(name, rng.choice((None, *range(-1, 9))), rng.choice((1, 1, 2, 4)), rng.randint(0, 3))
        for name in "ABC"[: rng.randint(0, 3)]
    )
    demands = tuple(
        Demand(
            f"D{number}",
            rng.choice(sections).id,
            rng.choice((1000, 1500, 2000, 2000, 2900, 3000, 3500, 4500)),
            quantity,
            rng.choice((None, *(order.id for order in orders * 3))),
        )
        for number, quantity in enumerate(rng.choice(((5,), (3, 3), (1, 2, 2), (2, 1, 1, 1))))
    )
    problem = Problem(forms, sections, demands, orders, some_days(rng.choice((0, 0.3))), goal=goal)
    if rng.random() < 0.25:
        problem = replace(problem, horizon_days=rng.randint(3, 10))
    if rng.random() < 0.25:
        limits = (rng.choice((None, None, 0, 1500, 4000, 6000, 9000)) for _ in range(3))
        problem = replace(problem, max_loss_mm=tuple(limits))
    if rng.random() < 0.25:
        pin = Pour(rng.choice(forms).id, rng.randint(1, 5), ((rng.choice(demands).id, 1),))
        problem = replace(problem, pinned_pours=(pin,), pinned_days=some_days(0.15))
    return problem


def tiny_with_a_crew(seed, goal=Goal.FINISH):
    """The same, with daily limits, started orders and previous pours, not all of them possible."""
    problem = tiny(seed, goal)
    rng = random.Random(-seed)

    def limit(name, amounts, **uses):
        most_on = {day: rng.choice((0, *amounts)) for day in range(1, 6) if rng.random() < 0.3}
        return DailyLimit(name, rng.choice(amounts), most_on, **uses)

    rates = {section.id: rng.choice((0, 2, 2, 3)) for section in problem.sections}
    limits = (
        limit("crew", (1, 1, 2), per_pour=1),
        limit("mixer", (8, 10, 14, 20), per_pour=rng.randint(0, 1), per_metre=rates),
    )

    def previous_pour():
        demands = rng.sample(problem.demands, min(len(problem.demands), rng.choice((1, 1, 2))))
        beams = tuple((demand.id, rng.choice((1, 1, 2))) for demand in demands)
        return Pour(rng.choice(problem.forms).id, rng.randint(1, 4), beams)

    return replace(
        problem,
        orders=tuple(replace(order, started=rng.random() < 0.25) for order in problem.orders),
        daily_limits=tuple(limit for limit in limits if rng.random() < 0.5),
        previous_pours=tuple(previous_pour() for _ in range(rng.choice((0, 2, 4)))),
        steady_days=rng.choice((0, 2, 3, 4)),
    )
