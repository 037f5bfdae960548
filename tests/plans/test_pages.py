import re

from django.utils import translation

from planner.common.dates import day_name
from planner.floor import recording
from planner.plans.schedule import release
from tests import factory


def open_folds(page):
    return re.findall(r'<details class="card" open>\s*<summary>(.*?)<', page.text)


def test_a_new_plan_folds_away_all_that_is_not_set(planner, plant):
    first = factory.order({3000: 1})
    factory.order({4000: 1})
    assert open_folds(planner.get("/plans/new/")) == []

    limited = factory.plan(max_loss_mm=[20_000])
    assert open_folds(planner.get(f"/plans/new/?copy={limited.pk}")) == ["Name, limits and method"]
    partial = factory.plan([first])
    assert open_folds(planner.get(f"/plans/new/?copy={partial.pk}")) == ["Choose orders and forms"]


def test_total_loss_leads_only_where_a_plan_is_judged_by_it(planner, plant):
    factory.order({3000: 1})
    factory.order({4000: 1})
    plan = factory.plan()
    overview = planner.get(plan.get_absolute_url()).text
    assert ("4.95 m" in overview, "Total loss" in overview) == (True, False)
    assert "Total loss: 16.90 m" in planner.get(f"/plans/{plan.pk}/loss/").text
    assert "Total loss" in planner.get(factory.plan(max_loss_mm=[20_000]).get_absolute_url()).text


def test_a_stale_draft_says_each_kind_of_change_once(planner, plant):
    factory.order({3000: 1})
    plan = factory.plan()
    for _ in range(5):
        factory.order({4000: 1})

    sentence = "Order 2 came in afterwards, and is not in the plan. 4 more like this."
    assert release.review(plan).changes == [sentence]
    assert planner.get(f"/plans/{plan.pk}/changes/").text.count("came in afterwards") == 1
    assert "Order 6 came in afterwards" in planner.get(f"/plans/{plan.pk}/review/").text


def test_the_review_reads_the_changed_beams_when_asked(planner, plant):
    factory.order({3000: 1})
    factory.released()
    factory.order({4000: 1})
    rows = planner.get(f"/plans/{factory.plan().pk}/review/beams/").context["rows"]
    assert [row.before.beams_mm for row in rows if row.before] == [3000]
    assert [row.after.beams_mm for row in rows if row.after] == [7000]


def test_the_history_names_plans_and_dates_in_the_readers_language(manager, plant):
    factory.order({3000: 1}, due=3, number="2031-02-03")
    first = factory.released()
    with translation.override("pt-br"):
        second = factory.released()
    recording.cast_day(None, factory.day(0))

    for language, word, other in [("en", "Plan", "Plano"), ("pt-br", "Plano", "Plan")]:
        page = manager.get("/history/", headers={"Accept-Language": language}).text
        for plan in (first, second):
            assert f"{word} {plan.pk}" in page
            assert f"{other} {plan.pk}" not in page
        with translation.override(language):
            assert day_name(factory.day(0)) in page
        assert set(re.findall(r"\d{4}-\d\d-\d\d", page)) == {"2031-02-03"}
