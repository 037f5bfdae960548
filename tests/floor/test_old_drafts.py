"""A draft is made at one moment, and the factory moves on."""

from dataclasses import replace
from decimal import Decimal
from html import unescape

import pytest

from orders import book
from orders.models import Order, Section
from planner.common.refusal import Refusal
from planner.plans import planning, promises, wording
from planner.plans.board import edits
from planner.plans.models import Batch, Plan
from planner.plans.schedule import order_shifts, pour_changes, release, scheduled_pours
from planner.plant.models import DailyLimit, Factory, Form
from planner.production.models import Casting
from tests import factory
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cards,
    cast_day,
    cast_unplanned,
    deviations,
    form,
    pour,
    press,
    progress,
)

HOLDS = "The schedule still holds"


@pytest.fixture
def order(week):
    return factory.order({5000: 12}, due=20)


@pytest.fixture
def schedule(order):
    """Twelve beams, two a pour: three full days."""
    return factory.released()


def replan():
    return factory.solve(planning.replan(None))


def text(client, address):
    return " ".join(unescape(client.get(address).text).split())


def sheet(client, day):
    layouts = (card.layout for card in cards(client, day).values() if card.is_to_cast)
    return [(layout.form, layout.beams_mm) for layout in layouts]


def notes(plan):
    return [wording.say(note, plan) for note in plan.notes]


def numbers(plan):
    return sorted(plan.orders.values_list("number", flat=True))


def form_names(plan):
    return [each.name for each in plan.forms.all()]


# Pours that are cast while the draft waits


def test_a_pour_cast_as_planned_is_no_change(manager, order, schedule):
    draft = replan()
    press(manager, "cast", pour("F1", MONDAY).pk)

    review = release.review(draft)
    assert (review.changes, review.obstacles, review.pours.count()) == ([], [], 5)
    assert pour_changes.against_the_schedule(draft).days == []

    manager.post(f"/plans/{draft.pk}/release/", {"seal": review.seal})
    assert Plan.schedule() == draft
    assert (progress(order), sheet(manager, MONDAY)) == ((0, 10, 2, 0, 0), [("F2", 10_000)])
    assert not deviations(manager).call_for_a_replan
    assert "past or cast already: 1." in text(manager, draft.get_absolute_url())
    assert release.schedule_still_holds(replan())


def test_a_pour_that_dropped_out_is_due_again_if_its_casting_is_undone(manager, order, schedule):
    draft = replan()
    cast_day(manager)
    factory.released(draft)
    press(manager, "undo_day")
    assert (progress(order), len(sheet(manager, MONDAY))) == ((0, 12, 0, 0, 0), 2)


def test_whole_days_cast_as_planned_are_no_change(manager, order, schedule, on):
    draft = replan()
    for day in (MONDAY, TUESDAY):
        on(day)
        cast_day(manager)

    review = release.review(draft)
    assert (review.changes, review.obstacles) == ([], [])
    assert {each.date for each in review.pours} == {WEDNESDAY}


def test_a_form_cast_with_other_beams_is_an_obstacle(manager, schedule):
    draft = replan()
    cast_unplanned(manager, "F1", MONDAY, {"5": 1})
    assert release.review(draft).obstacles == [
        "Form F1 holds another casting during its pour of Mon 11 Jan."
    ]


def test_a_casting_after_the_review_needs_a_new_review(manager, schedule):
    draft = replan()
    seal = release.review(draft).seal
    press(manager, "cast", pour("F1", MONDAY).pk)
    with pytest.raises(Refusal, match="while you were reading"):
        release.release_plan(None, draft, seal)


def test_an_answer_can_be_accepted_after_a_pour_is_cast_as_planned(manager, schedule):
    answer = factory.solve(promises.ask(None, factory.order({11_000: 1}, enquiry=True)))
    cast_day(manager)
    promises.adopt(None, answer)
    assert answer.enquiry.due_date == FRIDAY


def test_an_answer_whose_pours_cannot_be_cast_is_not_accepted(schedule):
    answer = factory.solve(promises.ask(None, factory.order({11_000: 1}, enquiry=True)))
    DailyLimit.objects.create(kind="pours", most=1)
    with pytest.raises(Refusal, match="Ask again"):
        promises.adopt(None, answer)


# Days that pass


def test_a_release_leaves_yesterday_the_sheet_that_the_crew_had(manager, week, on):
    on(THURSDAY)
    usual = factory.order({5000: 8}, due=20)
    factory.released()
    rush = factory.order({11_000: 2}, due=1, priority=Order.Priority.URGENT)
    draft = replan()
    assert set(draft.pours.filter(date=THURSDAY).values_list("beams_mm", flat=True)) == {11_000}

    on(FRIDAY)
    review = text(manager, f"/plans/{draft.pk}/review/")
    assert "as their day has passed: 2." in review
    assert "Order 2 is now owed 2 beams of 11.00 m; the plan provides 0." in review
    assert [day.date for day in pour_changes.against_the_schedule(draft).days] == [factory.day(3)]

    factory.released(draft)
    assert sheet(manager, THURSDAY) == [("F1", 10_000), ("F2", 10_000)]
    assert deviations(manager).unrecorded == [(THURSDAY, 2)]
    for day, has_passed in [(THURSDAY, True), (FRIDAY, False)]:
        page = text(manager, f"/plans/{draft.pk}/days/{day}/")
        assert ("never given these pours" in page) == has_passed
        assert ("Record its casting" in page) != has_passed

    cast_day(manager, THURSDAY)
    assert (progress(usual)[2], progress(rush)) == (4, (2, 0, 0, 0, 0))


def test_a_first_release_schedules_no_past_day(manager, order, on):
    draft = factory.plan()
    on(TUESDAY)
    factory.released(draft)
    assert (sheet(manager, MONDAY), progress(order)) == ([], (4, 8, 0, 0, 0))


def edit(admin, address, **changes):
    """Save a record's page with some fields changed."""
    page = admin.get(address).context["form"]
    data = {field.html_name: field.value() for field in page if field.value() is not None}
    answer = admin.post(address, data | changes)
    assert answer.status_code == 302, answer.context["form"].errors


def hold_back(admin):
    order = Order.objects.get()
    draft = replace(book.draft_of(order), release_date=THURSDAY)
    book.save_order(None, draft, order)


LATER_RULES = {
    "curing days": lambda admin: Section.objects.update(cure_days=3),
    "shorter form": lambda admin: edit(admin, f"/forms/{form('F1').pk}/", length_mm="6"),
    "earliest casting date": hold_back,
}


@pytest.mark.parametrize("change", LATER_RULES)
def test_monday_is_still_asked_for_after_tuesdays_change(admin, manager, schedule, on, change):
    on(TUESDAY)
    LATER_RULES[change](admin)
    assert deviations(manager).unrecorded == [(MONDAY, 2)]
    assert "not recorded as cast: 2. If they were cast" in " ".join(
        release.review(replan()).changes
    )

    cast_day(manager, MONDAY)
    assert Casting.objects.count() == 2
    assert replan().lines.get().to_cast == 8


@pytest.mark.parametrize(("cause", "to_record"), [("curing days", []), ("form", [(TUESDAY, 1)])])
def test_a_pour_that_was_off_its_sheet_stays_off_once_its_day_has_passed(
    admin, manager, schedule, on, cause, to_record
):
    cast_day(manager, MONDAY)
    if cause == "curing days":
        edit(admin, f"/sections/{Section.objects.get().pk}/", cure_days=2)
    else:
        edit(admin, f"/forms/{form('F1').pk}/", length_mm="6")

    on(WEDNESDAY)
    edit(admin, f"/forms/{form('F2').pk}/", name="F2 north")
    assert deviations(manager).unrecorded == to_record


def test_two_unrecorded_days_are_asked_for_after_the_curing_days_are_raised(manager, schedule, on):
    on(WEDNESDAY)
    Section.objects.update(cure_days=3)
    assert deviations(manager).unrecorded == [(MONDAY, 2), (TUESDAY, 2)]


# Orders and forms that come later


@pytest.mark.parametrize("again", [planning.solve_again, planning.keep_improving])
def test_solving_again_leaves_out_only_what_was_unticked(order, again):
    factory.order({3000: 1}, number="unticked")
    draft = factory.plan([order], [form("F1")])
    factory.order({4000: 1}, number="new")
    factory.forms(1)

    plan = factory.solve(again(None, draft))
    assert release.review(plan).changes == []
    assert (numbers(plan), form_names(plan)) == (["1", "new"], ["F1", "F3"])


def test_edit_as_a_draft_takes_a_new_form_and_warns_of_a_new_order(schedule):
    factory.order({4000: 1}, number="new")
    factory.forms(1)

    draft = planning.revise(None)
    assert form_names(draft) == ["F1", "F2", "F3"]
    assert release.review(draft).changes == [
        "Order new came in afterwards, and is not in the plan."
    ]
    assert numbers(planning.solve_again(None, draft)) == ["1", "new"]

    factory.released(draft)
    assert (numbers(replan()), form_names(replan())) == (["1", "new"], ["F1", "F2", "F3"])


def test_copy_and_change_ticks_what_came_later(planner, order):
    draft = factory.plan(forms=[form("F1")])
    new = factory.order({4000: 1})
    factory.forms(1)

    page = planner.get(f"/plans/new/?copy={draft.pk}").context
    assert page["ticked_orders"] == {order.pk, new.pk}
    assert page["ticked_forms"] == {form("F1").pk, form("F3").pk}


def test_what_comes_in_while_the_page_is_open_was_not_unticked(planner, order):
    unticked = factory.order({3000: 1})
    shown = {
        "orders_shown": f"{order.pk} {unticked.pk} ",
        "moulds_shown": f"{form('F1').pk} {form('F2').pk} ",
    }
    page = planner.get("/plans/new/").text
    assert all(f'value="{ids}"' in page for ids in shown.values())

    factory.order({4000: 1}, number="new")
    factory.forms(1)
    ticked = {"orders": order.pk, "moulds": form("F1").pk}
    settings = {"start_date": MONDAY, "goal": "finish", "method": "default"}
    planner.post("/plans/new/", shown | ticked | settings)

    plan = Plan.objects.get()
    assert (numbers(plan), form_names(plan)) == (["1", "new"], ["F1", "F3"])


def test_an_order_that_fitted_no_form_joins_once_a_form_fits_it(schedule):
    factory.order({13_000: 1}, number="long")
    draft = replan()
    Form.objects.update(length_mm=14_000)

    assert "Order long" in release.review(draft).changes[0]
    assert numbers(planning.solve_again(None, draft)) == ["1", "long"]


# A limit that is lowered


@pytest.fixture
def crew(week):
    """Eight hours a day, of which two pours take 7.9."""
    DailyLimit.objects.create(kind="crew", most=8, minutes_per_pour=237)


OVERLOAD = "The pours of Mon 11 Jan need 7.9, but the limit “Crew hours a day” leaves 4."


def test_a_lowered_limit_is_an_obstacle_with_both_figures(manager, crew, order):
    draft = factory.plan()
    DailyLimit.objects.update(most=4)

    review = text(manager, f"/plans/{draft.pk}/review/")
    assert (OVERLOAD in review, "Release as the schedule" in review) == (True, False)
    with pytest.raises(Refusal, match=OVERLOAD):
        factory.released(draft)


def test_a_slight_overload_shows_two_different_figures(crew, order):
    draft = factory.plan()
    DailyLimit.objects.update(most=Decimal("7.899"))
    assert (
        "need 7.9, but the limit “Crew hours a day” leaves 7.89"
        in (release.review(draft).obstacles[0])
    )


def test_the_schedules_overload_shows_on_today_until_it_is_replanned(manager, crew, schedule):
    cast = pour("F1", MONDAY)
    press(manager, "cast", cast.pk)
    assert deviations(manager).overloads == []
    press(manager, "undo_day")

    DailyLimit.objects.update(most=4)
    assert OVERLOAD in text(manager, "/")
    assert len(sheet(manager, MONDAY)) == 2

    factory.released(replan())
    assert not deviations(manager).call_for_a_replan


def ask_for_a_date():
    return factory.solve(promises.ask(None, factory.order({1000: 1}, enquiry=True)))


@pytest.mark.parametrize("solve", [replan, ask_for_a_date])
def test_pins_that_cannot_hold_together_are_dropped_with_a_note(crew, schedule, solve):
    edits.pin_day(schedule, MONDAY, True)
    DailyLimit.objects.update(most=4)

    plan = solve()
    assert plan.found
    assert [each.form.name for each in plan.pours.filter(date=MONDAY)] == ["F1"]
    assert notes(plan)[0] == (
        "The pin on F2 for Mon 11 Jan is gone: "
        "that day's pins were over the daily limit “Crew hours a day”."
    )


def test_a_pinned_day_that_loses_every_pour_is_free_again(schedule):
    edits.pin_day(schedule, MONDAY, True)
    DailyLimit.objects.create(kind="metres", most=6)

    plan = replan()
    assert (plan.pinned_days, plan.pours.get(date=MONDAY).beams_mm) == ([], 5000)


# "The schedule still holds"

UNTRUE = {
    "a new order": lambda on: factory.order({4000: 1}),
    "a cancelled order": lambda on: book.cancel_order(None, Order.objects.get()),
    "a lower limit": lambda on: DailyLimit.objects.create(kind="pours", most=1),
    "a shorter form": lambda on: Form.objects.update(length_mm=6000),
    "a missed day": lambda on: on(TUESDAY),
    "another release": lambda on: factory.released(),
}


@pytest.mark.parametrize("change", UNTRUE)
def test_the_schedule_is_said_to_hold_only_while_it_does(planner, schedule, on, change):
    address = replan().get_absolute_url()
    assert HOLDS in planner.get(address).text
    UNTRUE[change](on)
    assert HOLDS not in planner.get(address).text


def test_the_schedule_does_not_hold_for_an_order_that_was_left_out(planner, order, schedule):
    factory.order({13_000: 1})
    for plan in (replan(), factory.plan([order], from_schedule=True)):
        assert plan.keeps_schedule
        assert HOLDS not in planner.get(plan.get_absolute_url()).text


# What a release would move


def test_other_days_in_the_yard_move_no_order(schedule):
    Factory.objects.update(yard_days=7)
    assert order_shifts.against_the_schedule(replan()) == []


def test_a_move_is_given_by_the_days_in_the_yard_of_now(order, schedule):
    draft = planning.revise(None)
    last = pour("F1", WEDNESDAY, draft)
    factory.move_pour(last, last.form, THURSDAY)
    Factory.objects.update(yard_days=7)

    (shift,) = order_shifts.against_the_schedule(draft)
    assert (shift.before, shift.after) == (factory.day(10), factory.day(11))


def test_an_order_whose_pours_have_passed_is_not_said_to_leave_earlier(week, on):
    factory.order({11_000: 2}, due=2)
    factory.released(factory.plan(start_date=TUESDAY))
    draft = factory.plan()

    on(TUESDAY)
    (shift,) = order_shifts.against_the_schedule(draft)
    assert (shift.before, shift.dropped) == (WEDNESDAY, True)


def test_beams_in_another_sequence_are_no_change(week):
    factory.order({5000: 1, 3000: 1})
    factory.released()
    draft = planning.revise(None)

    first = Batch.objects.filter(pour__plan=draft).first()
    Batch.objects.filter(pk=first.pk).delete()
    Batch.objects.create(pour=first.pour, line=first.line, count=first.count)
    assert scheduled_pours.contents(draft.pours.all()) != scheduled_pours.contents(
        scheduled_pours.coming()
    )

    changes = pour_changes.against_the_schedule(draft)
    assert (changes.kept, changes.days) == (1, [])


# Causes and refusals


def why_late(plan, number):
    return wording.why_late(plan.orders.get(number=number), plan)


def test_a_move_by_hand_is_the_cause_until_it_is_taken_back(week):
    factory.order({11_000: 1}, number="rush", due=1, priority=Order.Priority.URGENT)
    factory.order({10_000: 3}, due=20)
    plan = factory.plan()
    rush = plan.pours.get(beams_mm=11_000)
    factory.move_pour(rush, rush.form, THURSDAY)
    other = plan.pours.filter(date=TUESDAY).first()
    factory.move_pour(other, other.form, WEDNESDAY)
    assert why_late(plan, "rush") == (
        "Some of its beams were moved by hand to a later day. Move them back on the board."
    )

    moved = plan.pours.get(beams_mm=11_000)
    factory.move_pour(moved, moved.form, MONDAY)
    assert why_late(plan, "rush") == ""


def test_a_move_is_not_blamed_for_an_order_that_was_as_late_before(week):
    factory.order({11_000: 3}, due=1)
    plan = factory.plan()
    last = plan.pours.get(date=TUESDAY)
    factory.move_pour(last, plan.forms.exclude(pk=last.form_id).get(), TUESDAY)
    assert "Even with the factory to itself" in why_late(plan, "1")


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("priority", [Order.Priority.HIGH, Order.Priority.URGENT])
def test_only_an_order_below_urgent_is_told_to_raise_its_priority(week, priority, limited):
    if limited:
        factory.forms(2)
        DailyLimit.objects.create(kind="pours", most=2)
    for _ in range(2):
        factory.order({11_000: 2}, due=1, priority=priority)

    plan = factory.plan()
    cause = why_late(plan, plan.orders.get(cause__isnull=False).number)
    assert ("daily limit" in cause) == limited
    assert ("priority" in cause) == (priority == Order.Priority.HIGH)


@pytest.mark.parametrize(
    "limit",
    [
        {"kind": "pours", "most": 2, "by_weekday": dict.fromkeys("01234", "0")},
        {"kind": "metres", "most": Decimal("0.01")},
        {"kind": "metres", "most": Decimal("0.001")},
    ],
)
def test_a_limit_that_allows_next_to_nothing_is_named(week, limit):
    DailyLimit.objects.create(kind="crew", most=8, minutes_per_pour=10)
    culprit = DailyLimit.objects.create(**limit)
    factory.order({5000: 40})
    with pytest.raises(Refusal, match=f"Within the daily limit “{culprit}”"):
        planning.replan(None)


@pytest.mark.parametrize("length_mm", [2000, 11_000])
def test_an_order_of_300_000_beams_is_named(order, length_mm):
    factory.order({length_mm + extra: 100_000 for extra in range(3)}, number="typo")
    with pytest.raises(Refusal, match="order typo, with 300,000 beams"):
        planning.replan(None)


def test_an_order_that_may_not_start_for_years_is_named(order):
    factory.order({2000: 1}, number="typo", release_date=MONDAY.replace(year=2072))
    with pytest.raises(Refusal, match=r"Order typo may not start before .* 2072"):
        planning.replan(None)
