"""A replan mends the schedule, and rearranges it only for a gain."""

from dataclasses import replace

import pytest

from planner.engine import Demand, Form, Goal, Order, Plan, Pour, Problem, Section, Status, verify
from planner.engine.solver import solve
from planner.plans.worker import real_gain


def pours(*demands):
    """In the one form, from day 1 on."""
    return tuple(Pour("F", day, ((demand, 1),)) for day, demand in enumerate(demands, start=1))


def book(previous, *orders, goal=Goal.WHOLE_ORDERS):
    """Each order has one beam, which fills the form."""
    return Problem(
        forms=(Form("F", 9000),),
        sections=(Section("S"),),
        orders=orders,
        demands=tuple(Demand(order.id, "S", 9000, 1, order.id) for order in orders),
        goal=goal,
        previous_pours=pours(*previous),
        steady_days=1,
    )


def replanned(problem, *answer):
    plan = real_gain.or_the_schedule(problem, Plan(Status.FEASIBLE, pours(*answer)))
    verify(problem, plan.pours)
    return "".join(pour.beams[0][0] for pour in plan.pours), [str(note) for note in plan.notes]


@pytest.mark.parametrize(("spare_mm", "stays"), [(50, True), (3000, False)])
def test_a_gain_that_nobody_would_notice_keeps_the_schedule(spare_mm, stays):
    previous = (Pour("Long", 1, (("L1", 1),)),)
    problem = Problem(
        forms=(Form("Long", 9000 + spare_mm), Form("Short", 9000)),
        sections=(Section("S"),),
        demands=(Demand("L1", "S", 9000, 1),),
        previous_pours=previous,
    )
    bounds = {"lateness": 0, "finish_day": 1, "occupied_mm_days": 9000}
    best = Plan(Status.OPTIMAL, (Pour("Short", 1, (("L1", 1),)),), bounds)

    answer = real_gain.or_the_schedule(problem, best)
    assert (answer.pours == previous, answer.status == "optimal") == (stays, not stays)
    assert answer.bounds == bounds
    assert ("25% less form time" in "".join(map(str, answer.notes))) == (not stays)


def test_a_new_order_that_can_wait_moves_no_other():
    problem = book("ABC", *map(Order, "ABCN"))
    assert replanned(problem, *"ANCB") == ("ABCN", [])


def test_a_new_order_that_cannot_wait_moves_as_few_as_it_can():
    problem = book("ABCD", *map(Order, "ABCD"), Order("N", due_day=2))
    assert replanned(problem, *"ANDCB") == ("ANCDB", [])


def test_the_schedule_is_rearranged_where_mending_it_delays_an_order_for_longer():
    """Mending would put the one beam that S still lacks behind the long pour of B."""
    problem = book("A", Order("A"), Order("B"), Order("S", started=True))
    long_pour = Pour("F", 2, (("B", 1),))
    slow = replace(
        problem,
        sections=(Section("S"), Section("Slow", cure_days=5)),
        demands=tuple(
            replace(each, section="Slow") if each.id == "B" else each for each in problem.demands
        ),
        previous_pours=(*pours("A"), long_pour),
    )

    order, (note,) = replanned(slow, *"ASB")
    assert order == "ASB"
    assert "would delay its orders more" in note


def test_a_lesser_gain_is_not_worth_a_later_date():
    problem = book("ABC", Order("A"), Order("B"), Order("C", started=True))
    assert replanned(problem, *"ACB") == ("ABC", [])


def test_the_goal_itself_is_worth_a_later_date():
    problem = book("AB", Order("A"), Order("B", due_day=9), goal=Goal.JUST_IN_TIME)
    answer = real_gain.or_the_schedule(problem, solve(problem))

    assert [pour.day for pour in answer.pours] == [1, 9]
    assert "100% less yard stock" in str(answer.notes[-1])
