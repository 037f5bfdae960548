"""Working to the schedule, and what Today says when it no longer holds."""

from dataclasses import replace

import pytest

from orders import book, stock
from orders.models import BeamType, Order, Section
from planner.common import history
from planner.common.models import Change
from planner.floor import recording, reports
from planner.plans import planning, wording
from planner.plans.board import edits
from planner.plans.schedule import release
from planner.plant.models import Downtime, Form
from planner.production.models import Casting
from tests import factory
from tests.downloads import csv_rows
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    NEXT_MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    alerts,
    cards,
    cast_day,
    deviations,
    pour,
    press,
    progress,
)


@pytest.fixture
def order(week):
    return factory.order({5000: 12}, due=3)


@pytest.fixture
def schedule(order):
    """Twelve beams, two a pour: three full days."""
    return factory.released()


def first_casting():
    return Casting.objects.earliest("pk")


def scrap_one(client):
    url = f"/castings/{first_casting().pk}/scrap/"
    (name,) = client.get(url).context["form"].fields
    client.post(url, {name: 1})


def edit(order, *lines, **fields):
    order.refresh_from_db()
    drafts = [book.LineDraft(factory.SECTION, *line) for line in lines]
    draft = replace(book.draft_of(order), lines=drafts, **fields)
    book.save_order(None, draft, order)


def steps(client, day):
    return [card.step for card in cards(client, day).values()]


def test_beams_go_from_planned_to_delivered(manager, order, schedule, on):
    assert progress(order) == (0, 12, 0, 0, 0)
    cast_day(manager)
    assert progress(order) == (0, 8, 4, 0, 0)

    on(TUESDAY)
    press(manager, "strip_all")
    assert progress(order) == (0, 8, 0, 4, 0)
    stock.deliver(None, order, {order.lines.get().pk: 3})
    assert progress(order) == (0, 8, 0, 1, 3)


def test_each_card_offers_its_next_step(manager, schedule, on):
    assert (steps(manager, MONDAY), steps(manager, TUESDAY)) == (["cast", "cast"], [None, None])
    press(manager, "cast", pour("F1", MONDAY).pk)
    assert steps(manager, MONDAY) == [None, "cast"]

    on(TUESDAY)
    assert steps(manager, TUESDAY) == ["strip_and_cast", "cast"]
    on(THURSDAY)
    assert steps(manager, THURSDAY) == ["strip", None]


def test_only_a_manager_sees_the_buttons(planner, schedule):
    page = planner.get("/").text
    assert ("2\N{NBSP}×\N{NBSP}5.00" in page, "Mark as cast" in page) == (True, False)


def test_casting_a_form_strips_what_it_held(manager, order, schedule, on):
    cast_day(manager)
    on(TUESDAY)
    cast_day(manager)
    assert progress(order) == (0, 4, 4, 4, 0)


def test_every_step_can_be_undone(manager, order, schedule):
    press(manager, "cast", pour("F1", MONDAY).pk)
    scrap_one(manager)
    press(manager, "strip_early", first_casting().pk)
    assert progress(order) == (1, 10, 0, 1, 0)

    press(manager, "undo_stripping", first_casting().pk)
    press(manager, "undo_casting", first_casting().pk)
    assert progress(order) == (0, 12, 0, 0, 0)
    assert reports.report(MONDAY, MONDAY).total.scrapped == 0


def test_stripping_cannot_be_undone_once_the_beams_have_left(manager, order, schedule, on):
    press(manager, "cast", pour("F1", MONDAY).pk)
    on(TUESDAY)
    press(manager, "strip_all")
    stock.deliver(None, order, {order.lines.get().pk: 1})
    factory.in_stock(5000, 9)  # these are other beams

    for button in ("undo_stripping", "undo_casting"):
        assert "fewer than 2" in factory.said(press(manager, button, first_casting().pk))[-1]


def test_nothing_is_recorded_ahead_of_time(manager, schedule):
    assert "before its day" in factory.said(press(manager, "cast", pour("F1", TUESDAY).pk))[-1]
    assert "before its day" in factory.said(cast_day(manager, TUESDAY))[-1]

    cast_day(manager)
    assert "and today" in factory.said(press(manager, "strip_all", day=TUESDAY))[-1]
    assert not Casting.objects.exclude(date=MONDAY, stripped_on=None).exists()


def test_a_page_of_a_replaced_schedule_records_nothing(manager, schedule):
    factory.released()
    for button, value in (("cast_day", schedule.pk), ("cast", pour("F1", MONDAY, schedule).pk)):
        assert "Another plan" in factory.said(press(manager, button, value))[-1]
    assert not Casting.objects.exists()


def test_a_pour_is_cast_once(manager, schedule):
    for _ in range(2):
        answer = press(manager, "cast", pour("F1", MONDAY).pk)
    assert "already recorded as cast, in F1 on Mon 11 Jan" in factory.said(answer)[-1]


def test_scrap_puts_the_order_at_risk_until_it_is_replanned(manager, order, schedule):
    cast_day(manager)
    scrap_one(manager)
    assert alerts(manager).unplanned[order].total.unplanned == 1

    replan = factory.released(factory.solve(planning.replan(None)))
    assert (replan.start_date, replan.lines.get().to_cast) == (TUESDAY, 9)
    assert progress(order) == (0, 9, 3, 0, 0)
    assert alerts(manager).at_risk[order].days_late == 1


def test_a_plans_downloads_show_what_became_of_its_pours(manager, schedule, on):
    cast_day(manager)
    scrap_one(manager)
    on(TUESDAY)
    press(manager, "strip_cured", first_casting().pk)

    rows = csv_rows(manager, schedule)[1:4]
    assert [row[11:13] for row in rows] == [["Stripped", "1"], ["Cast", "0"], ["Planned", "0"]]


def test_a_missed_day_is_flagged_and_can_be_recorded_late(manager, order, schedule, on):
    on(TUESDAY)
    assert deviations(manager).unrecorded == [(MONDAY, 2)]
    assert progress(order) == (4, 8, 0, 0, 0)

    cast_day(manager, MONDAY)
    assert progress(order) == (0, 8, 4, 0, 0)


def test_a_broken_form_is_not_cast_and_is_planned_around(manager, schedule):
    Downtime.objects.create(form=Form.objects.first(), first_day=MONDAY, last_day=factory.day(30))
    assert len(deviations(manager).blocked) == 3
    assert [card.use for card in cards(manager, MONDAY).values()] == ["down", "poured"]

    cast_day(manager)
    replan = factory.solve(planning.replan(None))
    assert list(replan.pours.values_list("form__name", flat=True)) == ["F2"] * 5


def test_a_replan_leaves_curing_forms_and_pinned_days_alone(clock, plant, on):
    Section.objects.update(cure_days=3)
    factory.order({11_000: 4}, due=20)
    schedule = factory.released()
    recording.cast_day(None, MONDAY)
    edits.pin_day(schedule, THURSDAY, True)
    factory.order({10_000: 2}, due=0, priority=Order.Priority.URGENT)

    on(TUESDAY)
    replan = factory.solve(planning.replan(None))
    pours = sorted(replan.pours.values_list("date", "beams_mm"))
    assert pours == [(THURSDAY, 11_000)] * 2 + [(factory.day(5), 10_000)] * 2


def test_beams_of_a_cancelled_order_become_free_stock(manager, order, schedule, on):
    cast_day(manager)
    book.cancel_order(None, order)
    on(TUESDAY)
    press(manager, "strip_all")
    assert BeamType.objects.get().free == 4


BLOCKS = {
    "but it holds 5.95 m": lambda: Form.objects.update(length_mm=6000),
    "no longer active": lambda: Form.objects.update(active=False),
    "cures for longer": lambda: Section.objects.update(cure_days=5),
    "does not accept": lambda: factory.section("B").form_set.set(Form.objects.all()),
    "may not start before": lambda: Order.objects.update(release_date=factory.day(9)),
}


@pytest.mark.parametrize("words", BLOCKS)
def test_the_floor_is_not_sent_to_cast_what_no_longer_holds(manager, order, schedule, words):
    BLOCKS[words]()
    today = manager.get("/")
    assert (today.context["day"].layouts, words in today.text) == ([], True)
    assert progress(order) == (12, 0, 0, 0, 0)

    cast_day(manager)
    assert not Casting.objects.exists()


def test_beams_that_are_no_longer_ordered_are_flagged_and_can_be_cleared(manager, order, schedule):
    edit(order, (5000, 9))
    assert deviations(manager).surplus.beams == 3
    book.cancel_order(None, order)
    assert "12 beams in the schedule are surplus" in manager.get("/").text

    factory.released(factory.solve(planning.replan(None)))
    assert manager.get("/").context["day"].layouts == []


@pytest.mark.parametrize("stripped", [False, True])
def test_splitting_a_line_does_not_cast_its_beams_again(manager, week, on, stripped):
    order = factory.order({2000: 10})
    factory.released()
    cast_day(manager)

    on(TUESDAY)
    if stripped:
        press(manager, "strip_all")
    edit(order, (2000, 5, "A"), (2000, 5, "B"))
    assert factory.plan().figures["pours"] == 0
    press(manager, "strip_all")
    assert [line.ready for line in order.current_lines()] == [5, 5]

    for casting in Casting.objects.all():
        press(manager, "undo_stripping", casting.pk)
    assert progress(order) == (0, 0, 10, 0, 0)


def test_corrected_names_reach_the_floor_and_not_the_plan(manager, order, schedule):
    edit(order, (5000, 12, "Kitchen"), number="77")
    Form.objects.filter(name="F1").update(name="Bed 1")

    floor = manager.get("/").text
    plan = manager.get(f"/plans/{schedule.pk}/days/", follow=True).text
    assert [words in floor for words in ("77 Kitchen", "Bed 1")] == [True, True]
    assert [words in plan for words in ("77 Kitchen", "Bed 1")] == [False, False]


def test_a_stripped_casting_cannot_go_back_into_a_refilled_form(manager, schedule, on):
    for day in (MONDAY, TUESDAY, WEDNESDAY):
        on(day)
        cast_day(manager)
    assert "cast again" in factory.said(press(manager, "undo_stripping", first_casting().pk))[-1]


def test_the_history_keeps_casting_scrap_and_their_undoing(manager, schedule):
    cast_day(manager)
    casting = first_casting()
    scrap_one(manager)
    press(manager, "undo_day")

    changes = history.changes_to(casting)
    assert [change.action for change in changes] == ["uncast", "scrapped", "cast"]
    assert (changes[0].user, changes[0].subject) == (manager.user, "F1, 2027-01-11")
    assert Change.objects.filter(action="uncast").count() == 2


def test_one_beam_that_fits_no_form_does_not_stop_a_replan(schedule):
    factory.order({13_000: 1}, number="typo")
    replan = factory.solve(planning.replan(None))

    assert replan.figures["pours"] == 6
    assert "Order typo is left out" in wording.say(replan.notes[0], replan)
    assert release.review(replan).changes == []


def test_the_floor_mixes_by_the_current_recipe(manager, schedule):
    assert manager.get("/").context["day"].needs == []
    Section.objects.update(litres_per_metre=5)
    assert [need.quantity * 1000 for need in manager.get("/").context["day"].needs] == [100]


def test_a_manager_alone_delivers_from_today(manager, planner, week):
    order = factory.order({2000: 3})
    factory.in_stock(2000, 3)
    factory.order({5000: 2})
    factory.released()

    address = f"/orders/{order.pk}/deliver/"
    assert address in manager.get("/floor/orders/").text
    assert address not in planner.get("/floor/orders/").text


def test_fridays_sheet_to_print_ahead_is_mondays(manager, week, on):
    on(FRIDAY)
    factory.order({5000: 8})
    factory.released()
    assert f"/floor/{NEXT_MONDAY}/sheet.pdf" in manager.get("/").text
