"""Admins keep limits in the factory's words, and plans keep within them."""

from collections import Counter
from decimal import Decimal

import pytest

from orders.models import Section
from planner.common.refusal import Refusal
from planner.plans import planning, promises
from planner.plans.schedule import release
from planner.plant.models import DailyLimit
from tests import factory
from tests.floor.week import (
    FRIDAY,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cast_unplanned,
    pour,
    press,
)


@pytest.fixture
def four_forms(week):
    factory.forms(2)
    Section.objects.update(litres_per_metre=5)


def set_limit(admin, kind, most, **fields):
    answer = admin.post("/limits/new/", {"kind": kind, "most": most, **fields})
    assert answer.status_code == 302, answer.context["form"].errors


def pours_by_day(plan):
    return Counter(plan.pours.values_list("date", flat=True))


@pytest.mark.parametrize(
    ("kind", "most", "rates", "load"),
    [
        ("pours", "3", {}, "3 of 3"),
        ("metres", "35,5", {}, "33 of 35.5"),
        ("crew", "2.2", {"minutes_per_pour": "20", "minutes_per_metre": "2"}, "2.1 of 2.2"),
        ("concrete", "0.17", {}, "0.165 of 0.17"),
    ],
)
def test_each_kind_of_limit_holds_and_is_shown(admin, four_forms, kind, most, rates, load):
    set_limit(admin, kind, most, **rates)
    factory.order({11_000: 6})
    plan = factory.plan()

    assert pours_by_day(plan) == {MONDAY: 3, TUESDAY: 3}
    assert admin.get(f"/plans/{plan.pk}/load/").text.count(load) == 2
    assert load in admin.get(f"/plans/{plan.pk}/days/{MONDAY}/").text


def test_a_date_wins_over_its_weekday_and_that_over_the_usual_value(admin, four_forms):
    set_limit(admin, "pours", 3, weekday_1=1, weekday_2=0, weekday_3=1)
    limit = DailyLimit.objects.get()
    admin.post("/limits/dates/new/", {"limit": limit.pk, "date": THURSDAY, "most": 4})

    factory.order({11_000: 11})
    assert pours_by_day(factory.plan()) == {MONDAY: 3, TUESDAY: 1, THURSDAY: 4, FRIDAY: 3}


def test_what_is_cast_today_counts_against_today(admin, manager, four_forms):
    set_limit(admin, "pours", 3)
    cast_unplanned(manager, "F1", MONDAY, {"2": 1})
    cast_unplanned(manager, "F2", MONDAY, {"2": 1})

    factory.order({11_000: 4})
    assert pours_by_day(factory.plan()) == {MONDAY: 1, TUESDAY: 3}


def test_a_late_order_names_the_limit(admin, four_forms):
    set_limit(admin, "pours", 1)
    factory.order({11_000: 3}, due=1)
    page = admin.get(factory.plan().get_absolute_url()).text
    assert "Pours a day" in page.partition("Late orders</h2>")[2].partition("</section>")[0]


def test_an_impossible_plan_names_the_limit(admin, four_forms):
    set_limit(admin, "metres", 10)
    factory.order({11_000: 1})
    plan = factory.plan()

    assert plan.status == "infeasible"
    assert "Metres of beam a day" in admin.get(plan.get_absolute_url()).text


def test_a_move_by_hand_cannot_pass_a_limit(admin, four_forms):
    set_limit(admin, "pours", 2)
    factory.order({11_000: 3})
    plan = factory.plan()
    late = plan.pours.get(date=TUESDAY)
    empty = plan.forms.exclude(pours__date=MONDAY).first()

    with pytest.raises(Refusal, match="Pours a day"):
        factory.move_pour(late, empty, MONDAY)


def test_a_promise_keeps_within_the_limits(admin, four_forms):
    set_limit(admin, "pours", 2)
    factory.order({11_000: 4})
    factory.released()

    answer = factory.solve(promises.ask(None, factory.order({11_000: 1}, enquiry=True)))
    assert (pours_by_day(answer)[WEDNESDAY], answer.promised_date()) == (1, THURSDAY)


def test_a_new_limit_makes_a_draft_stale_and_changes_the_schedule(admin, manager, four_forms):
    factory.order({11_000: 8})
    factory.released()
    draft = factory.plan()
    set_limit(admin, "pours", 3)
    assert "“Pours a day” leaves 3" in release.review(draft).obstacles[0]

    press(manager, "cast", pour("F1", MONDAY).pk)
    replan = factory.solve(planning.replan(None))
    assert pours_by_day(replan) == {MONDAY: 2, TUESDAY: 3, WEDNESDAY: 2}
    assert release.review(replan).changes == []


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"kind": "pours", "most": "2.5"}, "whole number of pours"),
        ({"kind": "pours", "most": "0"}, "nothing could ever be cast"),
        ({"kind": "concrete", "most": "2500"}, "up to 1000"),
        ({"kind": "crew", "most": "8"}, "how long a pour or a metre takes"),
        ({"kind": "metres", "most": "9"}, "set already"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(admin, week, fields, words):
    DailyLimit.objects.create(kind="metres", most=Decimal(100))
    assert words in admin.post("/limits/new/", fields).text
    assert DailyLimit.objects.count() == 1
