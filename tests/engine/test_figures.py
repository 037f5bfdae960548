import pytest

from planner.engine import Figures, Form, Order, Pour, StockTarget, late_causes, least_days, measure

from .problems import book, case_study, shop


def test_every_figure_of_a_small_plan():
    problem = book(
        [],
        (Order("A", due_day=1, weight=3), 2000, 2),
        (Order("B", due_day=7, release_day=2), 2500, 2),
        forms=(Form("F", 6000), Form("G", 3000, down_days=frozenset({1}))),
        cure_days=2,
        closed_days=frozenset({4}),
        stock_targets=(StockTarget("stock", "S", 1500, 5),),
    )
    pours = [Pour("F", 1, (("a", 2), ("stock", 1))), Pour("F", 3, (("b", 2),))]

    assert measure(problem, pours) == Figures(
        lateness=3,
        finish_day=4,
        occupied_mm_days=24_000,
        pours=2,
        poured_mm=12_000,
        idle_mm=3_000,
        loss_mm=8_000,
        daily_loss_mm=(500, 3_500, 4_000, 0),
        lead_days=5,
        yard_beam_days=6,
        stock_beams=1,
        stock_mm=1_500,
        ready_days={"A": 2, "B": 4},
        late_days={"A": 1},
        open_order_days=4,
        order_pours=2,
        first_days={"A": 1, "B": 3},
    )


@pytest.mark.parametrize(
    ("problem", "days"),
    [
        (case_study(), 8),
        (case_study(closed_days=frozenset({6, 7})), 10),
        (shop([11950] * 2, {6000: 6}), 3),
        (shop([6000], {6000: 2}, cure_days=3, closed_days=frozenset({4})), 7),
        (shop([], {6000: 2}, forms=(Form("F", 6000, down_days=frozenset({1, 2})),)), 4),
        (book([6000], (Order("A"), 1000, 1), (Order("B", release_day=9), 1000, 1)), 9),
        (shop([6000], {7000: 1}), 0),
        (shop([6000], {}), 0),
    ],
)
def test_the_least_days(problem, days):
    assert least_days(problem) == days


def pours_on(*days):
    return [Pour("F1", day, (("a", 1),)) for day in days]


def late(quantity, due_day, release_day=1, **changes):
    return book([6000], (Order("A", due_day, release_day), 6000, quantity), **changes)


DOWN = (Form("F1", 6000, down_days=frozenset({1})),)
RIVALS = book([6000], (Order("A", 1), 6000, 1), (Order("B", 1), 6000, 1))


@pytest.mark.parametrize(
    ("problem", "pours", "words"),
    [
        (late(1, -2), pours_on(1), "before this plan starts"),
        (late(1, 4, 2, cure_days=3, closed_days=frozenset({2})), pours_on(3), "cured on day 5"),
        (late(3, 2), pours_on(1, 2, 3), "factory to itself it cannot be ready before day 3"),
        (late(1, 1, forms=DOWN), pours_on(2), "are down"),
        (late(1, 1, pinned_pours=tuple(pours_on(2))), pours_on(2), "pinned to form F1 on day 2"),
        (late(1, 1, pinned_days=frozenset({1})), pours_on(2), "Every working day up to day 1"),
        (RIVALS, [Pour("F1", 1, (("b", 1),)), *pours_on(2)], "other orders, above all B"),
    ],
)
def test_a_late_order_has_its_cause(problem, pours, words):
    causes = late_causes(problem, pours)

    assert list(causes) == ["A"]
    assert words in str(causes["A"])


def test_no_cause_is_made_up():
    assert late_causes(late(1, 1), pours_on(5)) == {}
