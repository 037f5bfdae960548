import re

from planner.common.dates import day_name
from tests import factory
from tests.downloads import fetch, pages


def labels(client, plan, offset=0):
    return pages(fetch(client, "floor:plan-labels", plan.pk, factory.day(offset)))


def test_a_label_says_what_the_beam_is_and_where_it_lies(manager, small_plan):
    factory.released(small_plan)
    (page,) = pages(fetch(manager, "floor:labels", factory.day(0)))
    date = day_name(factory.day(0), year=True)
    assert page == " ".join(
        f"2.35 m TR 08645 Order 1041 Obra São João Hall Beam {number} of 3 · F1 {date}"
        for number in (1, 2, 3)
    )


def test_each_label_of_a_draft_says_so(manager, small_plan):
    assert labels(manager, small_plan)[0].count("Not the schedule") == 3


def test_a_page_holds_24_labels_and_none_is_left_blank(manager, plant):
    factory.order({490: 48})
    printed = labels(manager, factory.plan())
    places = [re.findall(r"Beam (\d+) of 24 · (F\d)", page) for page in printed]
    assert places == [[(str(n), form) for n in range(1, 25)] for form in ("F1", "F2")]


def test_a_day_without_pours_says_so(manager, small_plan):
    assert labels(manager, small_plan, 1) == ["No pour starts on this day."]


def test_names_stay_text(manager, hostile_plan):
    name = " ".join(hostile_plan.name.split())
    assert labels(manager, hostile_plan)[0].count(name) == 5
