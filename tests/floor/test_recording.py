from dataclasses import replace
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from orders import book, stock
from orders.models import BeamType, Order, Section
from planner.common import history
from planner.common.refusal import Refusal
from planner.floor import recording, reports
from planner.plans import edits, planning, wording
from planner.plans.models import Plan
from planner.plans.schedule import order_progress, release
from planner.plant.models import Downtime, Form
from tests import factory


@pytest.fixture
def schedule(plant):
    """Twelve beams, two a pour: three full days."""
    factory.order({5000: 12}, due=2)
    return factory.released()


def later(days):
    return time_machine.travel(timezone.now() + timedelta(days))


def stands():
    """Not planned, planned, cast, ready, delivered."""
    (now,) = order_progress.of_orders(
        Order.objects.all(), order_progress.coming_pours(Plan.schedule())
    ).values()
    return now.unplanned, now.planned, now.cast, now.ready, now.delivered


def press(client, schedule, button, target="all", offset=0):
    data = {button: target, "schedule": schedule.pk}
    return client.post(f"/floor/{factory.day(offset)}/record/", data)


def scrap_one(client, pour):
    client.post(f"/pours/{pour.pk}/scrap/", {str(pour.batches.get().pk): 1})


def test_beams_go_from_planned_to_delivered(manager, schedule):
    assert stands() == (0, 12, 0, 0, 0)
    press(manager, schedule, "cast")
    assert stands() == (0, 8, 4, 0, 0)
    with later(1):
        assert len(manager.get("/").context["to_strip"]) == 2
        press(manager, schedule, "strip")
        assert stands() == (0, 8, 0, 4, 0)
        order = Order.objects.get()
        stock.deliver(None, order, {order.lines.get().pk: 3})
        assert stands() == (0, 8, 0, 1, 3)


def test_casting_a_form_strips_what_it_held(manager, schedule):
    press(manager, schedule, "cast")
    with later(1):
        press(manager, schedule, "cast")
        assert stands() == (0, 4, 4, 4, 0)


def test_every_step_can_be_undone(manager, schedule):
    pour = schedule.pours.filter(date=factory.day(0)).first()
    press(manager, schedule, "cast", pour.pk)
    scrap_one(manager, pour)
    press(manager, schedule, "strip", pour.pk)
    assert stands() == (1, 10, 0, 1, 0)
    press(manager, schedule, "unstrip", pour.pk)
    press(manager, schedule, "uncast", pour.pk)
    assert stands() == (0, 12, 0, 0, 0)
    assert reports.report(factory.day(0), factory.day(0)).total.scrapped == 0


def test_stripping_cannot_be_undone_once_the_beams_have_left(schedule):
    pour, order = schedule.pours.earliest("date"), Order.objects.get()
    recording.cast(None, pour)
    recording.strip(None, pour)
    stock.deliver(None, order, {order.lines.get().pk: 1})
    with pytest.raises(Refusal, match="fewer than 2"):
        recording.undo_strip(None, pour)


def test_nothing_is_recorded_ahead_of_time(plant):
    Section.objects.update(cure_days=2)
    factory.order({11_000: 3})
    schedule = factory.released()
    with pytest.raises(Refusal, match="before its day"):
        recording.cast(None, schedule.pours.latest("date"))
    recording.cast(None, pour := schedule.pours.earliest("date"))
    with pytest.raises(Refusal, match="still curing"):
        recording.strip(None, pour)


def test_a_page_of_a_replaced_schedule_records_nothing(manager, schedule):
    factory.released()
    for target in ("all", schedule.pours.earliest("date").pk):
        assert "Another plan" in factory.said(press(manager, schedule, "cast", target))[-1]
    assert not order_progress.cast_pours().exists()


def test_scrap_puts_the_order_at_risk_until_it_is_replanned(manager, schedule):
    press(manager, schedule, "cast")
    scrap_one(manager, schedule.pours.earliest("date"))
    assert manager.get("/").context["attention"].at_risk[0][1] == "1 beam has no pour"
    replan = factory.released(factory.solve(planning.replan(None)))
    assert (replan.start_date, replan.lines.get().to_cast) == (factory.day(1), 9)
    assert stands() == (0, 9, 3, 0, 0)
    assert "1 day late" in manager.get("/").context["attention"].at_risk[0][1]


def test_a_missed_day_is_flagged_and_can_be_recorded_late(manager, schedule):
    with later(1):
        assert [entry["pours"] for entry in manager.get("/").context["missed"]] == [2]
        assert stands() == (4, 8, 0, 0, 0)
        press(manager, schedule, "cast", offset=-1)
        assert stands() == (0, 8, 4, 0, 0)


def test_a_broken_form_is_not_cast_and_is_planned_around(manager, schedule):
    broken = Form.objects.first()
    Downtime.objects.create(form=broken, first_day=factory.day(0), last_day=factory.day(30))
    today = manager.get("/").context
    assert (today["attention"].lost, [form.use for form in today["day"].forms]) == (
        3,
        ["down", "poured"],
    )
    press(manager, schedule, "cast")
    replan = factory.solve(planning.replan(None))
    assert list(replan.pours.values_list("form__name", flat=True)) == ["F2"] * 5


def test_a_replan_leaves_curing_forms_and_pinned_days_alone(plant):
    Section.objects.update(cure_days=3)
    factory.order({11_000: 4}, due=20)
    schedule = factory.released()
    recording.cast_day(None, schedule, factory.day(0))
    edits.pin_day(schedule, factory.day(3), True)
    factory.order({10_000: 2}, due=0, priority=Order.Priority.URGENT)
    with later(1):
        replan = factory.solve(planning.replan(None))
        pours = sorted(replan.pours.values_list("date", "beams_mm"))
        assert pours == [(factory.day(2), 11_000)] * 2 + [(factory.day(5), 10_000)] * 2


def test_beams_of_a_cancelled_order_become_free_stock(schedule):
    recording.cast_day(None, schedule, factory.day(0))
    book.cancel_order(None, Order.objects.get())
    with later(1):
        recording.strip_all(None)
    assert BeamType.objects.get().free == 4


def test_the_report_counts_what_was_recorded(manager, schedule):
    first, order = factory.day(0), Order.objects.get()
    for offset in range(3):
        with later(offset):
            press(manager, schedule, "cast")
    with later(3):
        recording.strip_all(None)
        stock.deliver(None, order, {order.lines.get().pk: 12})
        stock.scrap(None, factory.in_stock(1000, 3), None, 3)
        total = manager.get(f"/reports/?from={first}").context["report"].total
    assert (total.form_use, total.idle_mm, total.scrap_share) == (75, 6 * 1950, 25)
    assert (total.on_time, total.late) == (0, 1)


def edit(order, *lines, **fields):
    order.refresh_from_db()
    drafts = [book.LineDraft(factory.SECTION, *line) for line in lines]
    draft = replace(book.draft_of(order), lines=drafts, **fields)
    book.save_order(None, draft, order, order.version)


HINDRANCES = {
    "no longer fit": lambda: Form.objects.update(length_mm=6000),
    "no longer active": lambda: Form.objects.update(active=False),
    "cures for longer": lambda: Section.objects.update(cure_days=5),
    "no longer accepts": lambda: factory.section("B").form_set.set(Form.objects.all()),
    "may not start yet": lambda: Order.objects.update(release_date=factory.day(9)),
}


@pytest.mark.parametrize("words", HINDRANCES)
def test_the_floor_is_not_sent_to_cast_what_no_longer_holds(manager, schedule, words):
    HINDRANCES[words]()
    today = manager.get("/")
    assert (today.context["day"].layouts, words in today.text) == ([], True)
    assert stands() == (12, 0, 0, 0, 0)
    with pytest.raises(Refusal, match=words):
        recording.cast(None, schedule.pours.earliest("date"))


def test_yesterday_can_be_recorded_in_a_form_that_was_retired_today(manager, schedule):
    with later(1):
        Form.objects.update(active=False)
        assert recording.cast_day(None, schedule, factory.day(-1)) == 2


def test_beams_that_are_no_longer_ordered_are_flagged_and_can_be_cleared(manager, schedule):
    edit(Order.objects.get(), (5000, 9))
    assert manager.get("/").context["attention"].unwanted == 3
    book.cancel_order(None, Order.objects.get())
    assert "12 beams in the schedule are no longer ordered" in manager.get("/").text
    factory.released(factory.solve(planning.replan(None)))
    assert manager.get("/").context["day"].layouts == []


@pytest.mark.parametrize("stripped", [False, True])
def test_splitting_a_line_does_not_cast_its_beams_again(plant, stripped):
    order = factory.order({2000: 10})
    recording.cast_day(None, factory.released(), factory.day(0))
    with later(1):
        if stripped:
            recording.strip_all(None)
        edit(order, (2000, 5, "A"), (2000, 5, "B"))
        assert factory.plan().figures["pours"] == 0
        recording.strip_all(None)
    assert [line.ready for line in order.current_lines()] == [5, 5]


def test_corrected_names_reach_the_floor_and_not_the_plan(manager, schedule):
    edit(Order.objects.get(), (5000, 12, "Kitchen"), number="77")
    Form.objects.filter(name="F1").update(name="Bed 1")
    floor, plan = (
        manager.get("/").text,
        manager.get(f"/plans/{schedule.pk}/days/", follow=True).text,
    )
    assert [words in floor for words in ("77 Kitchen", "Bed 1")] == [True, True]
    assert [words in plan for words in ("77 Kitchen", "Bed 1")] == [False, False]


def test_a_stripped_pour_cannot_go_back_into_a_refilled_form(schedule):
    recording.cast_day(None, schedule, factory.day(0))
    with later(1), pytest.raises(Refusal, match="cast again"):
        recording.cast_day(None, schedule, factory.day(0))
        recording.undo_strip(None, schedule.pours.earliest("date"))


def test_the_history_keeps_casting_scrap_and_their_undoing(manager, schedule):
    press(manager, schedule, "cast")
    scrap_one(manager, schedule.pours.earliest("date"))
    press(manager, schedule, "uncast")
    latest = history.changes_to(schedule)[:3]
    assert [change.action for change in latest] == ["uncast", "scrapped", "cast"]
    assert (latest[0].user, latest[0].details[0][2]) == (manager.user, "F1, F2")


def test_one_beam_that_fits_no_form_does_not_stop_a_replan(schedule):
    factory.order({13_000: 1}, number="typo")
    replan = factory.solve(planning.replan(None))
    assert replan.figures["pours"] == 6
    assert "Order typo is left out" in wording.say(replan.notes[0], replan)
    assert release.review(replan).changes == []


def test_the_floor_mixes_by_the_recipe_of_now(manager, schedule):
    assert manager.get("/").context["day"].needs == []
    Section.objects.update(litres_per_metre=5)
    assert [need.quantity * 1000 for need in manager.get("/").context["day"].needs] == [100]
