"""Printing for the floor is noted, so that Today can say which paper is void. Looking is not."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, connections

from orders.models import Order
from planner.floor import recording
from planner.floor.models import Printout
from planner.plans import planning
from planner.plant.models import Downtime, Form
from planner.production import castings
from planner.production.models import Casting
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.week import MONDAY, SATURDAY, TUESDAY, cast_day, deviations, form
from tests.full_disk import full_disk


@pytest.fixture
def schedule(week):
    """Two orders that fill both forms from Monday to Friday, with two weeks to spare."""
    factory.order({5000: 10}, due=20)
    factory.order({3500: 15}, due=21)
    return factory.released()


def replan():
    return factory.solve(planning.replan(None))


def print_for_the_floor(client, day, paper="sheet.pdf"):
    return client.post(f"/floor/{day}/{paper}", follow=True)


def test_only_the_paper_that_changed_is_void_and_printed_again(manager, schedule):
    for day in (MONDAY, TUESDAY):
        print_for_the_floor(manager, day)
    print_for_the_floor(manager, MONDAY, "labels.pdf")
    assert deviations(manager).void == []

    factory.order({11_000: 1}, due=1, priority=Order.Priority.URGENT)
    plan = replan()
    review = " ".join(manager.get(f"/plans/{plan.pk}/review/pours/").text.split())
    assert review.count("void for these forms") == 2
    assert "11.00" in manager.get(f"/plans/{plan.pk}/review/beams/").text

    factory.released(plan)
    sheet, labels = deviations(manager).void
    assert [(each.printout.date, len(each.forms)) for each in (sheet, labels)] == [(MONDAY, 1)] * 2

    again = print_for_the_floor(manager, MONDAY, f"sheet.pdf?form={sheet.forms[0].pk}")
    assert f"Changed forms only · {plan} Pours: 1. Beams: 1." in pages(again)[0]
    assert deviations(manager).void == [labels]


@pytest.mark.parametrize("paper", ["sheet", "labels"])
def test_a_reprint_names_the_form_that_is_no_longer_poured(manager, schedule, paper):
    Form.objects.filter(name="F1").update(active=False)

    again = pages(manager.get(f"/floor/{MONDAY}/{paper}.pdf?form={form('F1').pk}"))[0]
    assert "No longer poured on this day: F1." in again
    assert "No pour starts" not in again


def test_a_reprint_of_several_forms_leads_with_the_one_that_is_dropped(manager, schedule):
    Form.objects.filter(name="F1").update(active=False)
    both = f"form={form('F1').pk}&form={form('F2').pk}"

    again = pages(manager.get(f"/floor/{MONDAY}/sheet.pdf?{both}"))[0]
    assert "Pours: 1." in again
    assert again.index("No longer poured on this day: F1.") < again.index("F2")


def test_a_form_that_breaks_voids_its_part_of_the_sheet(manager, schedule):
    print_for_the_floor(manager, TUESDAY)
    Downtime.objects.create(form=form("F1"), first_day=TUESDAY, last_day=TUESDAY)
    assert "what was printed is void for F1" in manager.get("/").text


def test_beams_in_another_sequence_void_nothing(manager, week):
    factory.order({5000: 1, 3500: 1})
    factory.released()
    print_for_the_floor(manager, MONDAY)

    printout = Printout.objects.get()
    ((form_id, (first, second)),) = printout.pours.items()
    Printout.objects.update(pours={form_id: [second, first]})
    assert deviations(manager).void == []


def test_casting_a_printed_day_voids_nothing(manager, schedule):
    print_for_the_floor(manager, MONDAY)
    cast_day(manager)
    assert deviations(manager).void == []


@pytest.mark.parametrize("paper", ["sheet", "labels"])
def test_void_paper_stays_void_until_someone_prints_it_for_the_floor(planner, schedule, paper):
    print_for_the_floor(planner, TUESDAY, f"{paper}.pdf")
    Downtime.objects.create(form=form("F1"), first_day=TUESDAY, last_day=TUESDAY)
    reprint = f"{paper}.pdf?form={form('F1').pk}"

    for address in (
        f"/floor/{TUESDAY}/{paper}.pdf",
        f"/floor/{TUESDAY}/{reprint}",
        f"/plans/{schedule.pk}/days/{TUESDAY}/{paper}.pdf",
    ):
        assert pages(planner.get(address))
        assert planner.head(address).status_code == 200
        assert planner.get(address, headers={"Sec-Purpose": "prefetch"}).status_code == 200
    assert "what was printed is void for F1" in planner.get("/").text

    assert "F1" in pages(print_for_the_floor(planner, TUESDAY, reprint))[0]
    assert deviations(planner).void == []


def test_a_plans_own_paper_cannot_be_printed_for_the_floor(manager, schedule):
    address = f"/plans/{replan().pk}/days/{MONDAY}/sheet.pdf"
    assert "Not the schedule" in pages(manager.get(address))[0]
    assert manager.post(address).status_code == 405
    assert not Printout.objects.exists()


def test_with_the_disk_full_the_day_sheet_prints_and_says_it_was_not_noted(manager, schedule):
    with full_disk():
        sheet = print_for_the_floor(manager, MONDAY)
        today = manager.get("/").text

    assert "Pours: 2." in pages(sheet)[0]
    assert "The print could not be noted" in today
    assert not Printout.objects.exists()


@pytest.mark.parametrize("paper", ["sheet", "labels"])
def test_paper_for_a_day_with_no_pours_says_why(manager, schedule, paper):
    (page,) = pages(print_for_the_floor(manager, SATURDAY, f"{paper}.pdf"))
    assert "The factory is closed on this day." in page


def test_a_form_that_does_not_exist_gives_the_whole_days_labels(manager, schedule):
    whole_day = pages(fetch(manager, "floor:labels", MONDAY))
    assert pages(manager.get(f"/floor/{MONDAY}/labels.pdf?form=999")) == whole_day


def cast_or_undo():
    if cast := list(Casting.objects.all()):
        castings.remove(None, cast)
    else:
        recording.cast_day(None, MONDAY)
    connections.close_all()


def test_labels_are_whole_though_the_day_is_cast_and_undone_meanwhile(
    transactional_db, manager, schedule
):
    whole_day = pages(fetch(manager, "floor:labels", MONDAY))

    with ThreadPoolExecutor(1) as someone_else:

        def after_each_query(execute, *query):
            rows = execute(*query)
            someone_else.submit(cast_or_undo).result()
            return rows

        with connection.execute_wrapper(after_each_query):
            assert pages(fetch(manager, "floor:labels", MONDAY)) == whole_day
