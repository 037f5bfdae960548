import pytest

from orders import book
from orders.models import BeamType, Section
from planner.common.dates import day_name
from planner.plans import layouts, planning, tables, wording
from planner.plans.models import Plan
from planner.plans.views.new_plan_form import split_vector
from planner.plant.models import Downtime, Form, Holiday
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


def test_stock_goes_to_the_earliest_due_date_and_needs_no_pour(planner, plant):
    later, sooner = factory.order({2000: 4}, due=9), factory.order({2000: 4}, due=2)
    factory.in_stock(2000, 5)
    plan = factory.plan()
    drawn = plan.lines.values_list("order__order", "ordered", "from_stock", "to_cast")
    assert list(drawn) == [(sooner.pk, 4, 4, 0), (later.pk, 4, 1, 3)]
    assert "Covered by stock" in planner.get(f"/plans/{plan.pk}/orders/").text


def test_a_plan_with_nothing_to_cast_has_pages_and_can_be_released(manager, plant):
    order = factory.order({2000: 4})
    factory.in_stock(2000, 4)
    plan = factory.plan()
    for tab in ("", "orders/", "loss/", "materials/", "review/", "days/"):
        assert manager.get(f"/plans/{plan.pk}/{tab}", follow=True).status_code == 200
    factory.released(plan)
    assert (plan.pours.count(), order.lines.get().ready) == (0, 4)
    assert manager.get("/").context["attention"].to_deliver == [order]


def test_idle_space_is_filled_up_to_the_stock_target(plant):
    factory.order({4000: 2})
    filler = factory.in_stock(1000, 3)
    filler.stock_target = 5
    filler.save()
    assert factory.plan().figures["stock_beams"] == 0
    plan = factory.plan(fill_stock=True)
    assert (plan.figures["pours"], plan.figures["stock_beams"], plan.empty_mm) == (1, 2, 1950)


def test_every_rule_reaches_the_engine_and_the_day_pages(planner, plant):
    Section.objects.update(cure_days=2, gap_mm=10)
    Holiday.objects.create(name="Off", first_day=factory.day(1), last_day=factory.day(1))
    Downtime.objects.create(
        form=Form.objects.last(), first_day=factory.day(0), last_day=factory.day(9)
    )
    factory.order({5975: 1}, due=1)
    factory.order({5975: 1}, due=2, release_date=factory.day(1))
    plan = factory.plan()

    def uses(offset):
        return [form.use for form in layouts.day_of_plan(plan, factory.day(offset)).forms]

    assert [uses(day) for day in range(4)] == [["poured", "down"], ["curing", "down"]] * 2
    late = plan.orders.last()
    assert late.days_late == 1
    page = planner.get(plan.get_absolute_url()).text
    assert "1 day late" in page
    assert wording.say(late.cause, plan) in page


def test_later_edits_do_not_change_what_a_plan_shows(planner, case_study):
    plan = factory.plan()
    pages = [
        f"/plans/{plan.pk}/{tab}/" for tab in (f"days/{factory.day(0)}", "orders", "materials")
    ]

    def shown():
        texts = (planner.get(page).text for page in pages)
        return [[line for line in text.splitlines() if "csrf" not in line] for text in texts]

    before = shown()
    Form.objects.update(length_mm=3000)
    Section.objects.update(name="Renamed", litres_per_metre=9)
    order = planning.orders_of(plan).get()
    draft = book.OrderDraft("77", "Another", [book.LineDraft(factory.SECTION, 999, 1)])
    book.save_order(None, draft, order, order.version)
    assert shown() == before


def test_the_materials_of_days_and_orders_add_up_to_the_plans(case_study):
    table = tables.materials(factory.plan())
    totals = [total.quantity for total in table.totals]
    assert round(totals[0], 3) * 1000 == 2016  # 560.03 m × 3.6 litres
    for rows in (table.by_day, table.by_order):
        assert [sum(column) for column in zip(*rows.values(), strict=True)] == totals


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


@pytest.mark.parametrize(
    ("bounds", "verdict"),
    [
        ({"finish_day": 8, "occupied_mm_days": 99_650}, "At most 0.4% from the best"),
        ({"finish_day": 7}, "At most 1 day from the earliest finish"),
        ({}, "Valid, not proven best"),
    ],
)
def test_an_unproven_plan_says_how_far_off_it_can_be(bounds, verdict):
    figures = {"lateness": 0, "finish_day": 8, "occupied_mm_days": 100_000}
    assert wording.verdict(Plan(status="feasible", figures=figures, bounds=bounds)).text == verdict


def test_a_proven_goal_is_not_judged_by_its_tie_breaks():
    figures = {"lateness": 0, "lead_days": 9, "finish_day": 8}
    bounds = {"lead_days": 9, "finish_day": 5}
    plan = Plan(goal="lead_time", status="feasible", figures=figures, bounds=bounds)
    assert wording.verdict(plan).text == "Best possible for its goal"


def test_stock_that_the_plan_takes_is_made_good_in_idle_space(plant):
    factory.order({1000: 4, 2000: 1})
    BeamType.objects.filter(pk=factory.in_stock(1000, 4).pk).update(stock_target=4)
    assert factory.plan(fill_stock=True).figures["stock_beams"] == 4
