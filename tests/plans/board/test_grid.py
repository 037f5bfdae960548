import re

from orders.models import Order, Section
from planner.plans.board import grid
from planner.plans.colours import ColourBy, Palette
from planner.plant.models import Downtime, Form, Holiday
from tests import factory
from tests.plans.board.using import pour_at


def test_a_row_shows_curing_downtime_closed_days_and_lateness(plant):
    Section.objects.update(cure_days=2)
    factory.order({7000: 2}, due=0)
    first = Form.objects.first()
    Downtime.objects.create(form=first, first_day=factory.day(2), last_day=factory.day(2))
    Holiday.objects.create(name="Feast", first_day=factory.day(3), last_day=factory.day(3))
    plan = factory.plan()

    cells = grid.rows(plan, grid.dates_from(plan, None), Palette(plan, ColourBy.ORDER))[0].cells
    assert [cell.use for cell in cells[:5]] == ["poured", "curing", "down", "closed", "empty"]
    assert [cell.is_late for cell in cells[:2]] == [True, False]


def test_a_day_lies_between_the_working_days_around_it(plant):
    Holiday.objects.create(name="Feast", first_day=factory.day(1), last_day=factory.day(2))
    factory.order({7000: 4})
    plan = factory.plan()
    assert grid.dates_around(plan, factory.day(0)) == [factory.day(0), factory.day(3)]
    assert grid.dates_around(plan, factory.day(3)) == [factory.day(n) for n in (0, 3, 4)]


def test_a_very_large_plan_is_shown_in_parts_that_overlap(planner, plant, monkeypatch):
    monkeypatch.setattr(grid, "MOST_CELLS", 1)
    factory.order({7000: 40})
    address = f"/plans/{factory.plan().pk}/board/"

    parts = [planner.get(address).context["board"]]
    while parts[-1].later:
        parts.append(planner.get(address, {"from": parts[-1].later}).context["board"])
    assert [part.dates[0] for part in parts] == [factory.day(n) for n in (0, 7, 13)]
    assert parts[-1].dates[-1] == factory.day(19 + grid.SPARE_DAYS)


def test_an_order_is_marked_in_each_of_its_pours(planner, plan):
    page = planner.get(f"/plans/{plan.pk}/board/?order={Order.objects.get(number='2').pk}")
    marked = re.findall(r'data-spot="([\d-]+)_\d+"[^>]*class="[^"]*marked', page.text)
    assert marked == [str(factory.day(1))] * 2


def test_colours_follow_the_order_the_section_or_the_length(plan):
    def labels(by):
        return [swatch.label for swatch in Palette(plan, by).legend]

    assert labels(ColourBy.ORDER) == ["1", "2"]
    assert labels(ColourBy.SECTION) == [factory.SECTION]
    assert labels(ColourBy.LENGTH) == ["7.00 m", "8.00 m"]


def test_many_lengths_share_a_colour_for_each_metre(plant):
    factory.order(dict.fromkeys(range(1000, 2400, 100), 1))
    legend = Palette(factory.plan(time_limit=1), ColourBy.LENGTH).legend
    assert [swatch.label for swatch in legend] == ["1–2 m", "2–3 m"]


def test_only_a_planner_is_offered_moves_and_pins(planner, manager, plan):
    for address in (f"/plans/{plan.pk}/board/", f"/plans/{plan.pk}/days/{factory.day(0)}/"):
        for control in ("draggable", "aria-pressed"):
            assert control in planner.get(address).text
            assert control not in manager.get(address).text


def test_a_pours_old_address_leads_to_its_day(planner, plan):
    answer = planner.get(f"/pours/{pour_at(plan, 'F1', 1).pk}/")
    assert answer["Location"] == f"/plans/{plan.pk}/days/{factory.day(1)}/"
