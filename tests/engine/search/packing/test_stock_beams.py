from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from planner.engine import Goal, Pour, StockTarget, measure
from planner.engine.solver import solve
from tests.seeds import seeds

from ...brute_force import best_score
from ...problems import shop, tiny

TARGETS = (StockTarget("short", "S", 700, 3), StockTarget("long", "S", 1300, 2))


@pytest.mark.parametrize("seed", seeds(40, always=10))
def test_stock_fills_idle_space_and_costs_nothing(seed):
    plain = tiny(seed, list(Goal)[seed % 4])
    problem = replace(plain, stock_targets=TARGETS)
    best = best_score(plain)

    plan = solve(problem, time_limit=60, workers=1)

    assert (measure(problem, plan.pours).score(problem.goal) if plan.found else None) == best
    left = Counter({target.id: target.quantity for target in TARGETS})
    for pour in (pour for pour in plan.pours if pour not in problem.pinned_pours):
        stock = Counter({name: count for name, count in pour.beams if name in left})
        assert len(stock) < len(pour.beams)
        if problem.section_of(pour).id == "S":
            assert size(problem, stock.items()) == fullest_by_brute_force(problem, pour, left)
        left.subtract(stock)


def size(problem, beams):
    gap = problem.section_by_id["S"].gap_mm
    return sum((problem.beam_by_id[name].length_mm + gap) * count for name, count in beams)


def fullest_by_brute_force(problem, pour, left):
    room = problem.form_by_id[pour.form].capacity_mm + problem.section_of(pour).gap_mm
    room -= size(problem, [beams for beams in pour.beams if beams[0] not in left])
    choices = product(*(range(count + 1) for count in left.values()))
    sizes = (size(problem, zip(left, counts, strict=True)) for counts in choices)
    return max(each for each in sizes if each <= room)


def test_pinned_stock_counts_towards_its_target():
    pin = Pour("F1", 1, (("short", 2),))
    problem = shop([6000], {2000: 1}, stock_targets=TARGETS[:1], pinned_pours=(pin,))

    assert solve(problem).pours == (pin, Pour("F1", 2, (("2000", 1), ("short", 1))))
