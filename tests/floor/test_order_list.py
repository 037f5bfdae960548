import pytest

from planner.common.views import listing
from planner.floor import order_actions, recording
from tests import factory
from tests.floor.week import MONDAY, THURSDAY, TUESDAY, WEDNESDAY


@pytest.fixture
def orders(week):
    """Two forms take two beams of 5 m each a day. Monday's pours are cast."""
    factory.order({5000: 6}, number="late", due=1)
    factory.order({5000: 6}, number="early", due=9)
    factory.released()
    recording.cast_day(None, MONDAY)

    factory.in_stock(2000, 1)
    order_actions.take_free_beams(None, factory.order({2000: 1}, number="ready", due=-1))
    factory.order({3000: 1}, number="unplanned", due=5)
    factory.order({3000: 1}, number="enquiry", enquiry=True)


def numbers(client, query):
    return [order.number for order in client.get(f"/orders/?{query}").context["page"]]


@pytest.mark.parametrize("query", ["", "sort=risk"])
def test_each_open_order_has_its_date_progress_and_risk(orders, planner, query):
    page = planner.get(f"/orders/?{query}")

    shown = {
        order.number: (state.leave_date, state.total.made, state.risk)
        for order, state, _totals in page.context["rows"]
        if state and state.risk
    }
    assert shown == {
        "late": (WEDNESDAY, 4, "late"),
        "early": (THURSDAY, 0, "on-time"),
        "ready": (MONDAY, 1, "ready"),
        "unplanned": (None, 0, "unplanned"),
    }
    assert all(text in page.text for text in ("1 day late", "6 days early", "Overdue"))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("sort=risk", "late unplanned early ready enquiry"),
        ("sort=leaves", "ready late early enquiry unplanned"),
        ("sort=-leaves", "early late ready enquiry unplanned"),
        ("sort=-progress", "ready late unplanned early enquiry"),
        ("risk=late", "late"),
        ("risk=nonsense", ""),
        ("stage=not-begun&sort=due", "unplanned early"),
        ("stage=partly-made", "late"),
        (f"leaves_by={TUESDAY}", "ready"),
        (f"leaves_by={THURSDAY}&q=ly&sort=leaves", "early"),
    ],
)
def test_the_list_sorts_and_filters_by_them(orders, planner, query, expected):
    assert numbers(planner, query) == expected.split()


def test_the_whole_book_is_sorted_before_it_is_paged(orders, planner, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_SIZE", 2)
    assert numbers(planner, "sort=risk&page=2") == ["early", "ready"]


def test_an_order_that_is_past_due_with_no_pour_is_late(week, planner):
    factory.order({3000: 1}, number="7", due=-1)
    assert numbers(planner, "risk=late") == ["7"]
