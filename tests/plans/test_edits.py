import pytest

from orders import book
from planner.common.refusal import Refusal
from planner.plans import edits, planning, wording
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.models import Downtime
from tests import factory


@pytest.fixture
def plan(plant):
    """Four pours of one beam each, on two days. Order 1 has to be first."""
    factory.order({7000: 2}, due=0)
    factory.order({8000: 2}, due=5)
    return factory.plan()


def pour_at(plan, form, offset):
    return plan.pours.get(form__name=form, date=factory.day(offset))


def lengths(plan):
    rows = plan.pours.values_list("form__name", "date", "beams_mm")
    return {(form, (day - factory.day(0)).days): beams_mm for form, day, beams_mm in rows}


def move(client, pour, form, offset):
    target = {"pour-form": pour.plan.forms.get(name=form).pk, "pour-day": factory.day(offset)}
    return client.post(f"/pours/{pour.pk}/", target)


def test_a_moved_pour_is_pinned_and_the_plan_is_no_longer_proven(planner, plan):
    assert wording.verdict(plan).text == "Best possible"
    move(planner, pour_at(plan, "F1", 0), "F1", 3)
    plan.refresh_from_db()
    assert pour_at(plan, "F1", 3).pinned
    assert (plan.finish_date, plan.figures["late_orders"]) == (factory.day(3), 1)
    assert wording.verdict(plan).text == "Edited by hand, not proven best"


def test_moving_onto_a_pour_swaps_the_two(planner, plan):
    move(planner, pour_at(plan, "F1", 0), "F2", 1)
    assert lengths(plan) == {("F1", 0): 8000, ("F2", 0): 7000, ("F1", 1): 8000, ("F2", 1): 7000}


def test_beams_that_do_not_fit_are_refused_with_the_verifiers_reason(planner, plan):
    before, pour = lengths(plan), pour_at(plan, "F1", 0)
    data = {"form": pour.form_id, "day": factory.day(1), "batch": pour.batches.get().pk, "count": 1}
    page = planner.post(f"/pours/{pour.pk}/", {f"beams-{name}": v for name, v in data.items()})
    (error,) = page.context["move_beams"].non_field_errors()
    assert "F1" in error
    assert "11.95 m" in error
    assert lengths(plan) == before


def test_beams_can_be_exchanged_between_full_pours(plan):
    here, there = pour_at(plan, "F1", 0), pour_at(plan, "F1", 1)
    edits.move_beams(here.batches.get(), 1, there.form, there.date, (there.batches.get(), 1))
    assert (lengths(plan)["F1", 0], lengths(plan)["F1", 1]) == (8000, 7000)


def test_beams_moved_to_an_empty_form_start_a_pour(plant):
    factory.order({2000: 5})
    plan = factory.plan()
    pour = plan.pours.get()
    edits.move_beams(pour.batches.get(), 2, pour.form, factory.day(1))
    assert sorted(lengths(plan).values()) == [4000, 6000]


def test_a_pour_cannot_move_before_the_start_or_in_a_schedule(plan):
    pour = pour_at(plan, "F1", 0)
    with pytest.raises(Refusal, match="before the plan starts"):
        edits.move_pour(pour, pour.form, factory.day(-1))
    factory.released(plan)
    with pytest.raises(Refusal, match="released plan cannot be edited"):
        edits.move_pour(pour, pour.form, factory.day(4))


def test_solving_again_keeps_the_pins_and_plans_the_rest(planner, plan):
    move(planner, pour_at(plan, "F1", 1), "F2", 4)
    planner.post(f"/plans/{plan.pk}/days/{factory.day(0)}/pin/", {"pin": "day"})
    plan.refresh_from_db()
    again = factory.solve(planning.solve_again(None, plan))
    assert lengths(again)["F2", 4] == 8000
    assert (again.pinned_days, again.pours.count()) == ([1], 4)
    assert wording.verdict(again).text == "Best possible with these pins"


def test_a_pin_that_no_longer_holds_is_dropped_with_a_note(plan):
    broken, unwanted = pour_at(plan, "F1", 0), pour_at(plan, "F2", 1)
    edits.pin_pour(broken, True)
    edits.pin_pour(unwanted, True)
    Downtime.objects.create(form=broken.form.form, first_day=broken.date, last_day=broken.date)
    book.cancel_order(None, unwanted.batches.get().line.order.order)
    again = factory.solve(planning.solve_again(None, plan))
    assert again.found
    assert ["is gone" in wording.say(note, again) for note in again.notes] == [True, True]


def test_the_schedule_is_edited_through_a_draft_equal_to_it(plan):
    factory.released(plan)
    draft = planning.revise(None)
    assert draft.is_draft
    assert [*Snapshot.load(draft).pours().values()] == [*Snapshot.load(plan).pours().values()]


def test_a_pin_is_named_as_the_cause_even_of_an_order_that_was_late_anyway(plant):
    factory.order({7000: 3}, due=1)
    pour = factory.plan().pours.latest("date")
    edits.move_pour(pour, pour.form, factory.day(10))
    again = factory.solve(planning.solve_again(None, pour.plan))
    assert "pinned" in wording.say(again.orders.get().cause, again)
