import pytest

from planner.production import rack
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.week import MONDAY, TUESDAY


@pytest.fixture
def schedule(truss):
    rack.count(None, truss, {5200: 1})
    factory.forms(1)
    factory.order({5000: 5}, bars="1x8")
    return factory.released()


def text_of(client, route, *args):
    return " ".join(pages(fetch(client, route, *args)))


def test_every_sheet_of_the_schedule_has_the_cutting_plan(manager, schedule):
    (plan,) = factory.cutting_plans(MONDAY)
    for address in (["sheet"], ["steel-sheet"], ["plan-sheet", schedule.pk]):
        text = text_of(manager, f"floor:{address[0]}", *address[1:], MONDAY)
        assert f"Truss 8 · Cutting plan {plan.pk} New bars: 2 × 12.00 m" in text
        assert "Take from the rack: 1 × 5.20 m Put on the rack: 2 × 2.00 m" in text
        assert "☐ 1 × 5.20 m offcut 5.00 1×5.00 Scrap 0.20" in text
        assert "☐ 2 × 12.00 m bar 5.00 5.00 2×5.00 Keep 2.00" in text
        assert "Extra bars: 8 mm No kind of steel has this diameter" in text


def test_with_no_worker_the_sheet_has_the_plain_list(manager, schedule):
    assert "Truss 8: no cutting plan yet ☐ 5 × 5.00 m" in text_of(manager, "floor:sheet", MONDAY)


def test_a_draft_has_the_plain_list_and_claims_nothing(manager, schedule):
    draft = factory.plan()
    text = text_of(manager, "floor:plan-sheet", draft.pk, MONDAY)
    assert "Truss cutting list: TR 08645 ☐ 5 × 5.00 m Extra bars: 8 mm ☐ 5 × 5.00 m" in text


def test_paper_says_what_is_already_cut(manager, schedule):
    factory.cut_steel(MONDAY)
    assert "☑ Already cut: 5 × 5.00 m" in text_of(manager, "floor:sheet", MONDAY)

    factory.released(factory.plan(start_date=TUESDAY))
    assert "Set aside for Tue 12 Jan" in text_of(manager, "floor:steel-sheet", MONDAY)
    text = text_of(manager, "floor:steel-sheet", TUESDAY)
    assert "Already cut for Mon 11 Jan, to use now: 5 × 5.00 m" in text
