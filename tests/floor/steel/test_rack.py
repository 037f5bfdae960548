import pytest

from planner.common import history
from planner.production import rack
from planner.production.models import Cutting
from tests import factory
from tests.floor.steel.saw import cut, on_rack, plan_of, press
from tests.floor.week import MONDAY, TUESDAY, WEDNESDAY, answer
from tests.html_forms import post_forms


def open_count(client, kind):
    """The fields of the count's page, as a browser would send them."""
    return post_forms(client.get(f"/stock/rack/{kind.pk}/").text)[0].fields


def save(client, kind, fields, *rows):
    """`rows` are a row's number, and the length and the number that are typed into it."""
    for row, length, number in rows:
        fields |= {f"form-{row}-length_mm": length, f"form-{row}-number": number}
    return client.post(f"/stock/rack/{kind.pk}/", fields)


def test_a_count_corrects_adds_and_is_kept_in_the_history(manager, truss):
    rack.count(None, truss, {3100: 2, 2000: 1, 1500: 4})
    save(manager, truss, open_count(manager, truss), (1, "2.00", 0), (3, "4,2", 1), (4, "3.1", 1))

    assert on_rack(truss) == {4200: 1, 3100: 3, 1500: 4}
    assert history.changes_to(truss).first().details == [
        ["4.20 m", "0", "1"],
        ["3.10 m", "2", "3"],
        ["2.00 m", "1", "0"],
    ]


def test_an_offcut_can_be_measured_again(manager, truss):
    rack.count(None, truss, {3100: 2})
    save(manager, truss, open_count(manager, truss), (0, "3.05", 2))
    assert on_rack(truss) == {3050: 2}


def test_a_count_is_refused_if_steel_was_cut_while_its_page_was_open(manager, truss):
    rack.count(None, truss, {10_000: 1})
    factory.order({5000: 2})
    factory.released()

    fields = open_count(manager, truss)
    cut(manager, MONDAY)
    refused = save(manager, truss, fields, (1, "1.5", 1))
    assert ("The rack changed" in refused.text, on_rack(truss)) == (True, {})

    save(manager, truss, post_forms(refused.text)[0].fields)
    assert on_rack(truss) == {1500: 1}


@pytest.fixture
def mondays_plan(manager, truss):
    """It leaves one offcut of 9.10 m."""
    factory.order({2900: 1})
    factory.released()
    return plan_of(manager, MONDAY)


@pytest.mark.parametrize("counted", [{9100: 1}, {}])
def test_a_cutting_that_is_marked_after_a_later_count_leaves_the_rack(
    manager, truss, mondays_plan, on, counted
):
    on(TUESDAY)
    rack.count(None, truss, counted)
    said = factory.said(press(manager, MONDAY, "cut", mondays_plan.pk))

    assert (on_rack(truss), "stays as counted" in said[-1]) == (counted, True)
    (use,) = manager.get("/reports/").context["steel"]
    assert use.kept_mm + use.counted_mm == 9100 * len(counted)


def test_a_late_cutting_may_have_used_an_offcut_that_the_count_found_gone(manager, truss, on):
    rack.count(None, truss, {3000: 1})
    factory.order({2900: 1})
    factory.released(factory.plan(start_date=TUESDAY))
    plan = plan_of(manager, TUESDAY)
    on(WEDNESDAY)
    rack.count(None, truss, {3000: 0})

    said = factory.said(press(manager, TUESDAY, "cut", plan.pk))
    assert (on_rack(truss), "did not have" in " ".join(said)) == ({}, False)


@pytest.mark.parametrize(("came_first", "offcuts"), [("before_count", 2), ("after_count", 3)])
def test_cut_count_undo_and_cut_again_on_one_day(manager, truss, mondays_plan, came_first, offcuts):
    cutting = cut(manager, MONDAY)
    rack.count(None, truss, {9100: 2})
    press(manager, MONDAY, "undo", cutting.pk)
    assert on_rack(truss) == {9100: 2}

    question = manager.post(f"/floor/{MONDAY}/steel/record/", {"cut": mondays_plan.pk})
    answer(manager, question, came_first)
    assert on_rack(truss) == {9100: offcuts}


def test_a_second_save_of_a_count_leaves_offcuts_that_its_page_never_showed(
    manager, truss, mondays_plan
):
    fields = open_count(manager, truss)
    cut(manager, MONDAY)
    refused = save(manager, truss, fields, (0, "1.5", 3))
    save(manager, truss, post_forms(refused.text)[0].fields)
    assert on_rack(truss) == {9100: 1, 1500: 3}


def test_steel_that_was_cut_ahead_of_a_count_is_not_counted_twice(manager, truss, on):
    factory.order({2900: 1})
    factory.released(factory.plan(start_date=TUESDAY))
    plan = plan_of(manager, TUESDAY)
    rack.count(None, truss, {9100: 1})
    on(TUESDAY)

    question = manager.post(f"/floor/{TUESDAY}/steel/record/", {"cut": plan.pk})
    answer(manager, question, "before_count")
    assert on_rack(truss) == {9100: 1}


def test_cut_count_undo_and_cut_again_on_the_next_day(manager, truss, mondays_plan, on):
    cutting = cut(manager, MONDAY)
    on(TUESDAY)
    rack.count(None, truss, {9100: 2})
    press(manager, MONDAY, "undo", cutting.pk)
    press(manager, MONDAY, "cut", mondays_plan.pk)

    assert (on_rack(truss), Cutting.objects.count()) == ({9100: 2}, 1)


def test_a_count_that_confirms_the_rack_stands_when_a_cutting_is_undone(
    manager, truss, mondays_plan
):
    cutting = cut(manager, MONDAY)
    save(manager, truss, open_count(manager, truss))
    press(manager, MONDAY, "undo", cutting.pk)

    assert (on_rack(truss), Cutting.objects.count()) == ({9100: 1}, 0)


def test_a_slip_is_named_and_nothing_is_saved(manager, truss):
    page = save(manager, truss, open_count(manager, truss), (0, "3", 1), (1, "310", "-1"))
    assert "from 0.001 to 30.00" in page.text
    assert "Type a whole number" in page.text
    assert on_rack(truss) == {}


def test_reports_show_the_steel_used_and_scrapped(manager, truss, on):
    rack.count(None, truss, {5700: 1})
    factory.order({5500: 1, 7000: 1})
    factory.released(factory.plan(start_date=TUESDAY))
    cut(manager, TUESDAY)
    on(TUESDAY)
    rack.count(None, truss, {5000: 0})

    (use,) = manager.get("/reports/").context["steel"]
    assert (use.new_bars, use.new_mm, use.taken_mm) == (1, 12_000, 5700)
    assert (use.pieces_mm, use.kept_mm, use.scrap_mm, use.scrap_share) == (12_500, 5000, 200, 1.6)

    (use,) = manager.get(f"/reports/?from={TUESDAY}").context["steel"]
    assert (use.new_bars, use.counted_mm) == (0, -5000)


def test_a_kind_that_was_cut_is_archived_and_keeps_its_figures(manager, admin, truss):
    bar = factory.steel("Bar 8", diameter_mm=8)
    factory.order({5000: 2}, bars="1x8")
    factory.released()
    factory.cut_steel(MONDAY)

    assert "archived" in factory.said(admin.post(f"/steel/{bar.pk}/remove/"))[0]
    assert "No kind of steel has this diameter" in manager.get(f"/floor/{MONDAY}/steel/").text
    assert [use.kind for use in manager.get("/reports/").context["steel"]] == [truss, bar]
