import pytest

from planner.engine import Demand, Form, Goal, Order, Section, Status, measure
from planner.engine.solver import solve
from tests.seeds import seeds

from .brute_force import best_score
from .problems import PAPER_LIMITS, book, case_study, shop, tiny


def by_paper(problem):
    return solve(problem, method="paper", time_limit=120)


@pytest.mark.parametrize("limits", [(), PAPER_LIMITS])
def test_the_papers_total_loss(limits):
    problem = case_study(max_loss_mm=limits)

    plan = by_paper(problem)

    assert measure(problem, plan.pours).loss_mm == 61_170
    assert (plan.status, plan.notes) == (Status.FEASIBLE, ())


def test_its_periods_are_the_open_days():
    problem = case_study(closed_days=frozenset({6, 7}))

    figures = measure(problem, by_paper(problem).pours)

    assert (figures.finish_day, figures.loss_mm) == (10, 61_170)


def test_it_lengthens_a_horizon_that_is_too_short():
    problem = shop([10000], {6000: 3, 4500: 4})

    plan = by_paper(problem)

    assert measure(problem, plan.pours).finish_day == 5
    assert "formula: 4. Used: 5" in str(plan.notes[0])


def test_it_pours_nothing_in_a_form_that_is_down():
    problem = shop([], {3000: 4}, forms=(Form("F", 6000, down_days=frozenset({2})),))

    assert [pour.day for pour in by_paper(problem).pours] == [1, 3]


def test_it_notes_the_goals_that_it_ignored():
    plan = by_paper(book([6000], (Order("A", due_day=1), 3000, 2), goal=Goal.IDLE))

    assert plan.found
    assert ["due dates" in str(plan.notes[0]), "goal" in str(plan.notes[1])] == [True, True]


TWO_SECTIONS = {
    "sections": (Section("S"), Section("T")),
    "demands": (Demand("s", "S", 2000, 1), Demand("t", "T", 2000, 1)),
}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (shop([6000], {}, **TWO_SECTIONS), "sections apart"),
        (shop([6000], {2000: 1}, cure_days=2), "curing"),
        (shop([6000], {2000: 1}, gap_mm=5), "gaps"),
        (shop([6000], {2000: 1}, pinned_days=frozenset({1})), "pins"),
        (book([6000], (Order("A", release_day=2), 3000, 2)), "release"),
        (shop([6000] * 200, dict.fromkeys(range(1000, 1400), 5)), "too large"),
    ],
)
def test_it_says_which_rule_it_cannot_express(problem, words):
    plan = by_paper(problem)

    assert plan.status is Status.UNKNOWN
    assert words in str(plan.reason)


@pytest.mark.parametrize("seed", seeds(100, always=25))
def test_it_claims_nothing_false(seed):
    problem = tiny(seed)

    plan = by_paper(problem)

    if plan.status is Status.INFEASIBLE:
        assert best_score(problem) is None
    elif plan.status is Status.OPTIMAL:
        assert measure(problem, plan.pours).score(Goal.FINISH) == best_score(problem)
    elif plan.status is Status.FEASIBLE:
        assert measure(problem, plan.pours).score(Goal.FINISH) >= best_score(problem)
    else:
        assert "cannot" in str(plan.reason)
