import re
from datetime import UTC, date, datetime

import pytest
import time_machine

from planner.plant import calendar
from planner.plant.models import DailyLimit, Downtime, Factory, Form, Holiday
from tests import factory


def test_weekdays_and_holidays_close_the_factory(admin):
    settings = {"name": "Works", "time_zone": "UTC", "workdays": [0, 1, 2, 3, 4]}
    admin.post("/calendar/settings/", settings)
    admin.post("/calendar/holidays/new/", {"name": "New Year", "first_day": "2027-01-01"})
    closed = calendar.closed_dates(date(2026, 12, 31), date(2027, 1, 4))
    assert closed == {date(2027, 1, day) for day in (1, 2, 3)}


def test_downtime_cannot_end_before_it_starts(admin, plant):
    fields = {"form": Form.objects.first().pk, "first_day": "2027-01-05", "last_day": "2027-01-04"}
    assert "on or after the first" in admin.post("/calendar/downtime/new/", fields).text
    assert not Downtime.objects.exists()


@pytest.mark.parametrize(
    ("zone", "utc_hour", "day"),
    [("America/Fortaleza", 1, 11), ("UTC", 1, 12), ("UTC", 22, 12), ("Pacific/Kiritimati", 22, 13)],
)
def test_today_follows_the_factory_time_zone(manager, zone, utc_hour, day):
    Factory.objects.create(pk=1, time_zone=zone)
    with time_machine.travel(datetime(2021, 1, 12, utc_hour, 30, tzinfo=UTC)):
        assert manager.get("/").context["day"].date == date(2021, 1, day)


@pytest.mark.parametrize("kind", ["holidays", "workdays", "downtime", "limit"])
def test_what_is_saved_with_a_past_date_is_listed_and_can_be_removed(admin, plant, kind):
    past = factory.day(-9)
    fields = {"name": "Fair", "first_day": past, "date": past, "most": 1}
    fields["form"] = Form.objects.first().pk
    fields["limit"] = DailyLimit.objects.create(kind="pours", most=9).pk
    under = "/limits/dates/" if kind == "limit" else f"/calendar/{kind}/"

    listing = admin.post(f"{under}new/", fields, follow=True)
    (address,) = re.findall(rf'href="({under}\d+/)"', listing.text.partition("In the past")[2])

    assert "In the past" not in admin.post(f"{address}remove/", follow=True).text
    assert admin.get(address).status_code == 404


def test_the_calendar_lists_what_still_lasts_as_coming_and_the_past_from_the_latest(admin):
    for name, first, last in [("Old", -9, -8), ("Over", -2, -1), ("Next", 5, 5), ("Now", -3, 0)]:
        Holiday.objects.create(name=name, first_day=factory.day(first), last_day=factory.day(last))

    shown = admin.get("/calendar/").context
    assert [entry.title for entry in shown["coming"]] == ["Holiday: Now", "Holiday: Next"]
    assert [entry.title for entry in shown["page"]] == ["Holiday: Over", "Holiday: Old"]
