from django.utils.html import strip_tags

from orders import book
from orders.models import BeamType, Section
from planner.plans import layouts, wording
from planner.plant.models import Downtime, Form, Holiday
from tests import factory


def test_stock_goes_to_the_earliest_due_date_and_needs_no_pour(planner, plant):
    later, sooner = factory.order({2000: 4}, due=9), factory.order({2000: 4}, due=2)
    factory.in_stock(2000, 5)
    plan = factory.plan()
    drawn = plan.lines.values_list("order__order", "ordered", "from_stock", "to_cast")
    assert list(drawn) == [(sooner.pk, 4, 4, 0), (later.pk, 4, 1, 3)]

    page = " ".join(strip_tags(planner.get(f"/plans/{plan.pk}/orders/").text).split())
    assert "4 0 4 0 Covered by stock" in page
    assert "4 0 1 3 Can leave" in page
    assert "2 4 × 2.00 m, TR 08645 1 1 × 2.00 m, TR 08645" in page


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
    factory.order({5975: 1}, due=2)
    factory.order({5975: 1}, due=3, release_date=factory.day(1))
    plan = factory.plan()

    def uses(offset):
        return [form.use for form in layouts.day_of_plan(plan, factory.day(offset)).forms]

    assert [uses(day) for day in range(4)] == [["poured", "down"], ["curing", "down"]] * 2
    late = plan.orders.last()
    assert late.days_late == 1
    page = planner.get(plan.get_absolute_url()).text
    assert "1 day late" in page
    assert wording.why_late(late, plan) in page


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
    order = book.open_orders().get()
    draft = book.OrderDraft("77", "Another", [book.LineDraft(factory.SECTION, 999, 1)])
    book.save_order(None, draft, order)
    assert shown() == before


def test_stock_that_the_plan_takes_is_made_good_in_idle_space(plant):
    factory.order({1000: 4, 2000: 1})
    BeamType.objects.filter(pk=factory.in_stock(1000, 4).pk).update(stock_target=4)
    assert factory.plan(fill_stock=True).figures["stock_beams"] == 4
