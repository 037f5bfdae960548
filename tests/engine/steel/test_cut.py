import math
import random

import pytest

from planner.engine import Bar, Offcut, Piece, Status, SteelList, measure_cuts, verify_cuts
from planner.engine.search.clock import Clock
from planner.engine.solver import cut, never
from planner.engine.steel.search import steps
from planner.engine.steel.search.arc_flow import ArcFlow
from planner.engine.steel.search.bar_mix import Prices
from planner.engine.steel.search.job import Job
from planner.site.examples.case_study import QUANTITY_BY_LENGTH_MM
from tests.engine.steel.brute_force import least_new_mm
from tests.engine.steel.lists import steel_list, tiny_list
from tests.seeds import seeds

AMPLE = 120  # seconds that no test here comes near


def figures_of(steel):
    plan = cut(steel, time_limit=AMPLE)
    assert plan.status is Status.OPTIMAL
    return measure_cuts(steel, plan.cuts)


@pytest.mark.parametrize("seed", seeds(4))
def test_tiny_lists_match_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(40):
        steel = tiny_list(rng)
        least = least_new_mm(steel)
        plan = cut(steel, time_limit=AMPLE, workers=1)

        if least == math.inf:
            assert plan.status is Status.INFEASIBLE, steel
            assert "offcut" in str(plan.reason)
        else:
            assert plan.status is Status.OPTIMAL, steel
            assert measure_cuts(steel, plan.cuts).new_mm == plan.bounds["new_mm"] == least, steel


def test_at_any_prices_the_exact_model_holds_the_best_cuts_and_the_bound_holds():
    rng = random.Random(1)
    clock = Clock.start(AMPLE, never, workers=1)

    for _ in range(80):
        steel = tiny_list(rng)
        least = least_new_mm(steel)
        if least == math.inf or not any(piece.quantity for piece in steel.pieces):
            continue

        job = Job(steel)
        prices = Prices.from_duals(job, [size * rng.uniform(0.8, 1.2) for size in job.sizes])
        assert prices.least_cost(job) <= least

        packing, _ = ArcFlow(job, prices, budget=least).solve(clock)
        verify_cuts(steel, job.cuts(packing))
        assert job.cost_of(packing) == least
        assert ArcFlow(job, prices, budget=least - 1).solve(clock) == (None, math.inf)


def test_the_case_study_takes_47_bars():
    assert figures_of(steel_list([12000], QUANTITY_BY_LENGTH_MM)).bars == 47


def test_a_list_whose_relaxation_is_a_whole_bar_short_is_proven():
    # In fractions two bars are enough, and no way of cutting two is.
    steel = steel_list([132], {44: 2, 33: 3, 12: 6})
    assert figures_of(steel).new_mm == least_new_mm(steel) == 3 * 132


def test_the_last_piece_needs_no_kerf():
    assert figures_of(steel_list([6005], {3000: 2}, kerf_mm=5)).bars == 1
    assert figures_of(steel_list([6004], {3000: 2}, kerf_mm=5)).bars == 2


def test_the_mix_of_bar_lengths_is_the_cheapest():
    figures = figures_of(steel_list([12000, 10000], {5000: 4, 6000: 2, 4000: 3}))
    assert (figures.new_mm, figures.scrap_mm) == (44000, 0)


def test_remainders_are_gathered_into_an_offcut():
    steel = steel_list([12000], {5600: 2, 3000: 2, 2650: 2}, min_offcut_mm=1000)
    figures = figures_of(steel)
    assert (figures.bars, figures.scrap_mm, figures.offcuts_made) == (2, 400, {1100: 1})


def test_an_offcut_is_taken_before_a_longer_one_is_shortened():
    steel = steel_list([12000], {3000: 1}, {3050: 1, 9000: 1}, min_offcut_mm=1000)
    assert [each.source for each in cut(steel).cuts] == ["X3050"]


def test_equal_lengths_keep_their_own_names():
    steel = SteelList(
        bars=(Bar("B", 6000),),
        pieces=(Piece("hall", 3000, 5), Piece("porch", 3000, 3)),
        offcuts=(Offcut("old", 3000, 1), Offcut("new", 3000, 1)),
    )
    cuts = [(each.source, each.times, each.pieces) for each in cut(steel).cuts]
    assert cuts == [
        ("old", 1, (("hall", 1),)),
        ("new", 1, (("hall", 1),)),
        ("B", 1, (("hall", 2),)),
        ("B", 1, (("hall", 1), ("porch", 1))),
        ("B", 1, (("porch", 2),)),
    ]


def test_a_piece_longer_than_all_steel_is_named():
    plan = cut(steel_list([12000], {12001: 1}, {13000: 0}))
    assert plan.status is Status.INFEASIBLE
    assert str(plan.reason) == "Piece P12001 of 12.001 m is longer than every bar and offcut."


def test_too_few_long_offcuts_are_proven_so():
    plan = cut(steel_list([6000], {7000: 3, 100: 5}, {15000: 1}))
    assert plan.status is Status.INFEASIBLE
    assert "too few offcuts" in str(plan.reason)


def test_a_stop_still_gives_valid_cuts():
    steel = steel_list([12000], QUANTITY_BY_LENGTH_MM)
    plan = cut(steel, should_stop=lambda: True)
    assert plan.status is Status.FEASIBLE
    assert plan.bounds["new_mm"] == 47 * 12000 < measure_cuts(steel, plan.cuts).new_mm


def test_a_list_too_long_to_relax_is_cut_part_by_part(monkeypatch):
    monkeypatch.setattr(steps, "is_affordable", lambda *_: False)
    monkeypatch.setattr(steps, "PART_LENGTHS", 9)

    # Each bar is cut into three with nothing left, which greedy packing does not find again.
    rng = random.Random(3)
    pieces = []
    for _ in range(5):
        first, second = rng.randint(300, 490), rng.randint(250, 300)
        pieces += [first, second, 1000 - first - second]
    steel = SteelList(
        bars=(Bar("B", 1000), Bar("C", 600)),
        pieces=tuple(Piece(str(n), length, 3) for n, length in enumerate(pieces)),
        offcuts=(Offcut("X", 1000, 2),),
    )

    assert figures_of(steel).new_mm == 13000
