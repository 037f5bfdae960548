from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from threading import Barrier

import pytest
import time_machine
from django.db import connection
from django.utils import timezone

from orders import book
from orders.models import BeamType, Order, Section
from planner.common import history
from planner.common.refusal import Refusal
from planner.floor import recording
from planner.plans import planning
from planner.plans.board import edits
from planner.plans.models import Plan
from planner.plans.schedule import order_shifts, release
from planner.plans.snapshot import changes_since
from planner.plant.models import DailyLimit, Downtime, Form, Holiday
from planner.production import stripping
from planner.production.models import Casting
from tests import factory


@pytest.fixture
def draft(plant):
    factory.order({3000: 14}, due=3)
    factory.in_stock(3000, 2)
    return factory.plan()


def edit_order(**fields):
    order = Order.objects.get()
    book.save_order(None, replace(book.draft_of(order), **fields), order)


def today_only():
    return {"first_day": factory.day(0), "last_day": factory.day(0)}


def test_release_reserves_the_stock_and_is_in_the_history(manager, draft):
    review = manager.get(f"/plans/{draft.pk}/review/").context["review"]
    assert (review.changes, review.obstacles) == ([], [])
    manager.post(f"/plans/{draft.pk}/release/", {"seal": review.seal})
    assert Plan.schedule() == draft
    assert (BeamType.objects.get().free, Order.objects.get().lines.get().ready) == (0, 2)
    assert history.changes_to(draft).get().user == manager.user


CHANGES = {
    "Due date": (lambda: edit_order(due_date=factory.day(1)), False),
    "now owed 20": (lambda: edit_order(lines=[book.LineDraft(factory.SECTION, 3000, 20)]), False),
    "is cancelled": (lambda: book.cancel_order(None, Order.objects.get()), False),
    "came in afterwards": (lambda: factory.order({1000: 1}), False),
    "from 2 to 9": (lambda: factory.in_stock(3000, 9), False),
    "from 2 to 1": (lambda: factory.in_stock(3000, 1), True),
    "it holds 5.95": (lambda: Form.objects.update(length_mm=6000), True),
    "no longer active": (lambda: Form.objects.update(active=False), True),
    "does not accept": (lambda: Form.objects.first().sections.add(factory.section("B")), True),
    "is down on": (
        lambda: Downtime.objects.create(form=Form.objects.first(), **today_only()),
        True,
    ),
    "calendar": (lambda: Holiday.objects.create(name="Off", **today_only()), True),
    "cures for longer": (lambda: Section.objects.update(cure_days=2), True),
    "Earliest casting": (lambda: edit_order(release_date=factory.day(1)), True),
    "now available": (lambda: factory.forms(1), False),
    "need 13.00 m": (lambda: Section.objects.update(gap_mm=2000), True),
}


@pytest.mark.parametrize("words", CHANGES)
def test_a_change_is_named_and_cannot_pass_unnoticed(manager, draft, words):
    change, blocks = CHANGES[words]
    seal = release.review(draft).seal
    change()
    assert words in manager.get(f"/plans/{draft.pk}/changes/").text
    with pytest.raises(Refusal):
        release.release_plan(None, draft, seal)

    review = release.review(draft)
    assert bool(review.obstacles) == blocks
    manager.post(f"/plans/{draft.pk}/release/", {"seal": review.seal})
    assert (Plan.schedule() is None) == blocks


def test_an_edit_after_the_review_needs_a_new_review(draft):
    seal, pour = release.review(draft).seal, draft.pours.first()
    factory.move_pour(pour, pour.form, factory.day(7))
    with pytest.raises(Refusal, match="while you were reading"):
        release.release_plan(None, draft, seal)


HARMLESS = {
    "a longer form": lambda: Form.objects.update(length_mm=13_000),
    "a limit that it keeps": lambda: DailyLimit.objects.create(kind="pours", most=2),
    "a gap that fits": lambda: Section.objects.update(gap_mm=10),
    "a renamed form": lambda: Form.objects.filter(name="F1").update(name="Bed 1"),
}


@pytest.mark.parametrize("change", HARMLESS)
def test_a_change_that_the_verifier_accepts_needs_no_tick(draft, change):
    seal = release.review(draft).seal
    HARMLESS[change]()
    release.release_plan(None, draft, seal)
    assert Plan.schedule() == draft


def test_the_review_shows_which_orders_a_rush_order_moves(manager, plant):
    usual = factory.order({11_000: 4}, due=9)
    earlier = factory.released()
    rush = factory.order({11_000: 2}, due=0, priority=Order.Priority.URGENT)
    replan = factory.solve(planning.replan(None))
    assert [(move.order, move.days) for move in order_shifts.against_the_schedule(replan)] == [
        (usual, 1),
        (rush, 0),
    ]
    assert "1 day later" in manager.get(f"/plans/{replan.pk}/review/").text
    factory.released(replan)
    assert "Earlier schedule" in manager.get(f"/plans/{earlier.pk}/days/{factory.day(0)}/").text


def test_stripping_under_the_old_schedule_does_not_make_a_replan_stale(draft):
    factory.released(draft)
    recording.cast_day(None, factory.day(0))
    replan = factory.solve(planning.replan(None))
    stripping.strip(None, Casting.objects.first(), factory.day(0), early=True)
    assert changes_since.changes(replan) == []


@pytest.mark.django_db(transaction=True)
def test_of_two_releases_at_once_one_wins(draft):
    plans = [draft, factory.plan()]
    seals = [release.review(plan).seal for plan in plans]
    together = Barrier(2)

    def attempt(plan, seal):
        together.wait()
        try:
            release.release_plan(None, plan, seal)
        except Refusal:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(attempt, plans, seals)) == [False, True]
    assert Plan.objects.exclude(released_at=None).count() == 1
    assert (BeamType.objects.get().free, Order.objects.get().lines.get().ready) == (0, 2)


def test_unrecorded_days_and_lost_pins_have_to_be_acknowledged(draft):
    factory.released(draft)
    with time_machine.travel(timezone.now() + timedelta(1)):
        rival = factory.plan(start_date=factory.day(5))
        edits.pin_day(draft, factory.day(0), True)
        changes = " ".join(release.review(rival).changes)
    assert "not recorded as cast: 2" in changes
    assert "Pinned pours of the schedule that this plan does not keep: 2" in changes


def test_a_renamed_section_is_no_change(plant):
    Form.objects.first().sections.add(Section.objects.get())
    factory.order({3000: 2})
    plan = factory.plan()
    Section.objects.update(name="Renamed")
    assert release.review(plan).changes == []
