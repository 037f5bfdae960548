import pytest

from planner.common.dates import day_name
from planner.plans import tables, wording
from planner.plans.models import Plan
from planner.plans.views.new_plan_form import split_vector
from planner.plant.models import Form, Holiday
from tests import factory

PAPER_VECTOR = "[1.22, 1.22, 1.22, 1.22, 3.3, 3.3, 11.95, 77.17]"


def request_data(client, **changes):
    """What the planning page sends when only `changes` are typed."""
    page = client.get("/plans/new/").context
    return {
        "orders": list(page["ticked_orders"]),
        "moulds": list(page["ticked_forms"]),
        "start_date": factory.day(0),
        "goal": "finish",
        "method": "default",
        "time_limit": 30,
        "use_stock": "on",
    } | changes


def ask(client, **changes):
    assert client.post("/plans/new/", request_data(client, **changes)).status_code == 302
    return Plan.objects.first()


def test_the_case_study_is_estimated_before_solving(planner, case_study):
    estimate = planner.post("/plans/new/estimate/", request_data(planner)).context["estimate"]
    assert (estimate.length_mm, estimate.capacity_mm, estimate.least_days) == (560_030, 77_650, 8)
    assert not Plan.objects.exists()


def test_the_case_study_beats_the_paper_and_is_proven(planner, case_study):
    plan = ask(planner)
    assert "Queued" in planner.get(plan.get_absolute_url()).text
    plan = factory.solve(plan)
    assert (plan.finish_date, plan.figures["pours"], plan.empty_mm) == (factory.day(7), 51, 1420)
    page = planner.get(plan.get_absolute_url()).text
    assert "61.17 m" in page
    assert "Best possible" in page


@pytest.mark.parametrize("method", ["default", "paper"])
def test_the_papers_vector_can_be_pasted_and_is_kept_to(planner, case_study, method):
    plan = factory.solve(ask(planner, max_loss=[PAPER_VECTOR, "", ""], method=method))
    assert plan.max_loss_mm == [1220, 1220, 1220, 1220, 3300, 3300, 11_950, 77_170]
    table = tables.loss_by_form(plan)
    daily = [sum(column) for column in zip(*(row.cells for row in table), strict=True)]
    assert daily == plan.figures["daily_loss_mm"]
    assert sum(daily) == 61_170
    assert all(loss <= limit for loss, limit in zip(daily, plan.max_loss_mm, strict=True))


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("[1.22, 3.3]", ["1.22", "3.3"]),
        ("1,22; 3,3", ["1,22", "3,3"]),
        ("1,22\t3,3", ["1,22", "3,3"]),
        ("1.22,3.3", ["1.22", "3.3"]),
        ("0,0,5", ["0", "0", "5"]),
        ("1;;2", ["1", "", "2"]),
        ("1,22", ["1,22"]),
    ],
)
def test_vectors_are_split_as_people_write_them(text, entries):
    assert split_vector(text) == entries


def test_loss_limits_pass_over_closed_days_and_come_back_in_a_copy(planner, plant):
    factory.order({2000: 30})
    Holiday.objects.create(name="Off", first_day=factory.day(1), last_day=factory.day(1))
    plan = ask(planner, max_loss=["5", "", "7"])
    assert plan.max_loss_mm == [5000, None, None, 7000]
    fields = planner.get(f"/plans/new/?copy={plan.pk}").context["loss_fields"]
    assert [value for _, value in fields[:4]] == ["5.00", "", "7.00", ""]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"orders": []}, "Tick at least one order."),
        ({"max_loss": ["lots"]}, "“lots” is not a length"),
        ({"start_date": "2020-01-01"}, "Choose today"),
        ({"start_date": "9999-12-31"}, "Check the year"),
        ({"start_date": ""}, "required"),
        ({"horizon_days": 0}, "greater than or equal to 1"),
    ],
)
def test_a_bad_request_is_named_and_what_was_typed_is_kept(planner, case_study, changes, error):
    page = planner.post("/plans/new/", request_data(planner, name="Try 2", **changes))
    assert error in page.text
    assert 'value="Try 2"' in page.text
    assert not Plan.objects.exists()


def test_too_short_a_horizon_is_explained(planner, case_study):
    plan = factory.solve(ask(planner, horizon_days=7))
    assert plan.status == "infeasible"
    assert f"before {day_name(factory.day(7))}" in wording.say(plan.reason, plan)
    assert "No plan exists" in planner.get(plan.get_absolute_url()).text


def test_a_beam_that_is_too_long_is_named_before_and_after_solving(planner, plant):
    factory.order({12_500: 1})
    assert "12.50 m" in planner.post("/plans/new/estimate/", request_data(planner)).text
    plan = factory.solve(ask(planner))
    assert "12.50 m" in planner.get(plan.get_absolute_url()).text


def test_a_plan_with_nothing_to_cast_has_pages_and_can_be_released(manager, plant):
    order = factory.order({2000: 4})
    factory.in_stock(2000, 4)
    plan = factory.plan()
    for tab in ("", "orders/", "loss/", "materials/", "review/", "days/"):
        assert manager.get(f"/plans/{plan.pk}/{tab}", follow=True).status_code == 200
    factory.released(plan)
    assert (plan.pours.count(), order.lines.get().ready) == (0, 4)
    assert manager.get("/floor/orders/").context["alerts"].to_deliver[order].risk == "ready"


def test_plans_are_compared_side_by_side(planner, case_study):
    whole, fewer = factory.plan(), factory.plan(forms=list(Form.objects.all()[:5]))
    page = planner.get(f"/plans/compare/?plan={whole.pk}&plan={fewer.pk}").context
    assert [best for _, best in dict(page["rows"])["Finish date"]] == [True, False]
    assert len(page["chart"]["data"]) == 2
    assert planner.get(f"/plans/compare/?plan={whole.pk}").url == "/plans/"


def test_a_draft_can_be_deleted_but_a_schedule_cannot(planner, case_study):
    schedule, draft = factory.released(), factory.plan()
    for plan in (schedule, draft):
        planner.post(f"/plans/{plan.pk}/delete/")
    assert list(Plan.objects.all()) == [schedule]
