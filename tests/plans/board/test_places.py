from random import Random

import pytest

from planner import engine
from planner.common.refusal import Refusal
from planner.plans.board import edits, grid, places
from planner.plans.board.draft import Draft
from planner.plans.board.spots import Move, Spot
from planner.plans.models import Batch
from planner.plans.snapshot import results
from planner.plant.models import DailyLimit, Downtime, Holiday
from tests import factory
from tests.seeds import seeds


def test_each_place_says_the_worst_that_it_does_to_an_order(board):
    lit = board.places(("F1", 1))
    assert board.spot("F1", 1) not in lit
    assert lit[board.spot("F2", 1)] == "harmless"
    assert lit[board.spot("F1", 4)] == "later"
    assert lit[board.spot("F1", 5)] == "late"
    assert lit[board.spot("F1", 0)] == "late"  # for the order that it is swapped with


def plan_with_every_rule(dice):
    factory.section()
    slow = factory.section("Slow", cure_days=dice.randint(2, 3), gap_mm=100)
    forms = factory.forms(2) + factory.forms(1, 6000) + factory.forms(1, 9000)
    forms[3].sections.add(slow)

    Downtime.objects.create(form=forms[0], first_day=factory.day(3), last_day=factory.day(3))
    Holiday.objects.create(name="Feast", first_day=factory.day(2), last_day=factory.day(2))
    DailyLimit.objects.create(kind="pours", most=3)
    DailyLimit.objects.create(kind="metres", most=dice.randint(20, 30))

    for section in (factory.SECTION, factory.SECTION, "Slow"):
        beams = {dice.randrange(1500, 5500, 100): dice.randint(2, 4) for _ in range(2)}
        first_date = factory.day(dice.randint(0, 1))
        factory.order(beams, section=section, due=dice.randint(3, 8), release_date=first_date)

    # Loss limits with little to spare, so that they bind.
    plan = factory.plan(time_limit=1)
    plan.max_loss_mm = [loss_mm + 3000 for loss_mm in plan.figures["daily_loss_mm"][:2]]
    plan.horizon_days = plan.figures["finish_day"] + 3
    plan.save()
    return plan


def by_the_verifier(draft, move):
    """The move's effect, found the slow way. None if it is refused."""
    try:
        pours = draft.verified(draft.change(move))
    except Refusal:
        return None

    dates = results.dates_by_order(draft.snapshot, engine.measure(draft.problem, pours))
    pairs = zip(draft.snapshot.orders, dates, strict=True)
    delayed = [new.leave > order.due_date for order, new in pairs if new.leave > order.leave_date]
    if not delayed:
        return "harmless"
    return "late" if any(delayed) else "later"


@pytest.mark.parametrize("seed", seeds(4))
def test_exactly_the_places_that_the_verifier_accepts_are_lit(db, seed):
    dice = Random(seed)
    plan = plan_with_every_rule(dice)
    dates = grid.dates_from(plan, None)
    forms = list(plan.forms.values_list("pk", flat=True))

    for _ in range(3):
        draft = Draft(plan)
        batches = Batch.objects.filter(pour__plan=plan)
        runs = [Spot(*row) for row in batches.values_list("pour__date", "pour__form", "line")]
        cells = [Spot(when, form) for when in dates for form in forms]

        allowed = []
        for source in runs + [cell for cell in cells if draft.pour_at(cell)]:
            targets = cells + runs if source.line_id else cells
            effects = {spot: by_the_verifier(draft, Move(source, spot)) for spot in targets}
            expected = {spot: effect for spot, effect in effects.items() if effect}

            assert places.open_to(draft, source, 1, dates) == expected
            allowed += [Move(source, spot) for spot in expected]

        edits.move(plan, plan.revision, dice.choice(allowed))
