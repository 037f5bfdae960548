"""The crew did something else than the schedule says."""

import pytest

from orders import book, stock
from orders.models import BeamType, Order, Section
from planner.common import history
from planner.floor import reports
from planner.plans import planning
from planner.plant.models import Downtime, Form
from planner.production.models import Casting
from tests import factory
from tests.downloads import fetch, pages
from tests.floor.week import (
    MONDAY,
    SATURDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    cards,
    cast_day,
    cast_differently,
    cast_unplanned,
    correct,
    deviations,
    form,
    pour,
    press,
    progress,
    refusal,
)


@pytest.fixture
def order(week):
    """Three beams in each form, from Monday to Wednesday."""
    order = factory.order({3500: 18}, due=10)
    factory.released()
    return order


def castings():
    return list(Casting.objects.order_by("date", "form").values_list("form__name", "date"))


def free_stock():
    return dict(BeamType.objects.filter(free__gt=0).values_list("length_mm", "free"))


def replan():
    return factory.released(factory.solve(planning.replan(None)))


def switch_off(name):
    record = form(name)
    record.active = False
    record.save()


def test_mondays_pour_is_cast_on_tuesday(manager, order, on):
    on(TUESDAY)
    cast_differently(manager, pour("F1", MONDAY), date=TUESDAY)

    assert castings() == [("F1", TUESDAY)]
    card = cards(manager, TUESDAY)["F1"]
    assert (card.is_cast, card.blocked.layout.pour_id) == (True, pour("F1", TUESDAY).pk)
    assert "1 pour is displaced" in manager.get("/").text

    cast_day(manager)
    assert castings() == [("F1", TUESDAY), ("F2", TUESDAY)]


def test_wednesdays_pour_was_cast_on_monday_in_another_form(manager, order, on):
    press(manager, "cast", pour("F1", MONDAY).pk)
    on(TUESDAY)
    cast_differently(manager, pour("F1", WEDNESDAY), date=MONDAY, form=form("F2").pk)

    assert castings() == [("F1", MONDAY), ("F2", MONDAY)]
    assert progress(order) == (3, 9, 6, 0, 0)
    assert (deviations(manager).owed.beams, deviations(manager).unrecorded) == (3, [])

    assert cards(manager, WEDNESDAY)["F1"].cast_elsewhere.date == MONDAY
    sheet = " ".join(pages(fetch(manager, "floor:sheet", WEDNESDAY)))
    assert "Pours: 1. Beams: 3." in sheet


def test_two_of_three_beams_are_laid(manager, order):
    cast_differently(manager, pour("F1", MONDAY), counts=[2])

    total = reports.report(MONDAY, MONDAY).total
    assert (total.produced, total.produced_mm, total.scrapped) == (2, 7000, 0)
    assert deviations(manager).owed.named == [(order, BeamType.objects.get(), 1)]


def test_one_beam_more_counts_for_its_line_and_leaves_one_surplus(manager, week):
    order = factory.order({2500: 3}, due=0)
    later = factory.order({2500: 2}, release_date=THURSDAY)
    planned = factory.released().pours.get(date=MONDAY)

    cast_differently(manager, planned, counts=[4])

    assert (progress(order), progress(later)) == ((0, 0, 3, 0, 0), (0, 1, 1, 0, 0))
    assert deviations(manager).surplus.named == [(later, BeamType.objects.get(), 1)]


def test_a_beam_of_another_length_goes_to_the_most_urgent_order_that_lacks_it(manager, order, on):
    patient, urgent = factory.order({1000: 1}, due=20), factory.order({1000: 1}, due=3)
    factory.order({1000: 1}, due=1, enquiry=True)

    cast_differently(manager, pour("F1", MONDAY), more={"1,00": 1, "0.4": 1})
    on(TUESDAY)
    press(manager, "strip_all")

    assert (progress(urgent), progress(patient)) == ((0, 0, 0, 1, 0), (1, 0, 0, 0, 0))
    assert free_stock() == {400: 1}
    assert reports.report(MONDAY, MONDAY).total.produced == 5


def test_beams_of_a_changed_length_leave_the_planned_ones_owed(manager, order, on):
    cast_differently(manager, pour("F1", MONDAY), lengths=["3.4"])
    on(TUESDAY)
    press(manager, "strip_all")

    assert free_stock() == {3400: 3}
    assert progress(order)[2:] == (0, 0, 0)


def test_a_form_is_filled_with_no_plan_at_all(manager, week, on):
    order = factory.order({5000: 1})
    cast_unplanned(manager, "F2", MONDAY, {"5": 2})
    assert cards(manager, MONDAY)["F2"].is_cast

    on(TUESDAY)
    press(manager, "strip_cured", Casting.objects.get().pk)
    assert (progress(order), free_stock()) == ((0, 0, 0, 1, 0), {5000: 1})


def test_monday_is_recorded_after_tuesdays_release(manager, planner, order, on):
    on(TUESDAY)
    replan()
    assert deviations(manager).unrecorded == []

    cast_day(manager, MONDAY)

    assert castings() == [("F1", MONDAY), ("F2", MONDAY)]
    notice = planner.get("/").text.partition("deviations")[2].partition("</section>")[0]
    assert "6 beams in the schedule are surplus" in notice
    assert "Replan" in notice


def test_a_sheet_of_a_replaced_schedule_can_still_be_recorded(manager, order):
    printed = pour("F1", TUESDAY)
    replan()

    cast_differently(manager, printed)
    assert castings() == [("F1", MONDAY)]


def test_a_second_casting_for_one_form_and_day_is_refused(manager, order):
    press(manager, "cast", pour("F1", MONDAY).pk)

    answer = cast_unplanned(manager, "F1", MONDAY, {"2": 1})
    assert "F1 already has a casting on Mon 11 Jan" in refusal(answer)
    assert Casting.objects.count() == 1


def test_more_beams_than_the_form_holds_are_refused(manager, order):
    Section.objects.update(gap_mm=10)
    answer = cast_differently(manager, pour("F1", MONDAY), counts=[4])
    assert "14.03 m, which is 2.08 m more than the 11.95 m" in refusal(answer)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"date": TUESDAY}, "before its day"), ({"counts": [0]}, "at least one beam")],
)
def test_what_cannot_have_happened_is_refused(manager, order, changes, words):
    assert words in refusal(cast_differently(manager, pour("F1", MONDAY), **changes))


def test_a_curing_form_takes_no_other_casting_until_it_is_stripped(manager, week, on):
    Section.objects.update(cure_days=3)
    cast_unplanned(manager, "F1", MONDAY, {"5": 1})
    on(THURSDAY)
    answer = cast_unplanned(manager, "F1", TUESDAY, {"5": 1})
    assert "holds the casting of Mon 11 Jan until Wed 13 Jan" in refusal(answer)

    press(manager, "strip_early", Casting.objects.get().pk, TUESDAY)
    cast_unplanned(manager, "F1", TUESDAY, {"5": 1})
    assert castings() == [("F1", MONDAY), ("F1", TUESDAY)]


def test_a_closed_day_a_down_form_and_another_section_are_not_impossible(manager, week, on):
    form("F1").sections.set([factory.section("Other")])
    Downtime.objects.create(form=form("F1"), first_day=SATURDAY, last_day=SATURDAY)
    switch_off("F1")
    on(SATURDAY)

    cast_unplanned(manager, "F1", SATURDAY, {"5": 1})
    assert cards(manager, SATURDAY)["F1"].is_cast


def test_a_form_that_was_switched_off_on_monday_is_not_cast_with_monday(manager, order, on):
    switch_off("F1")
    on(TUESDAY)
    cast_day(manager, MONDAY)
    assert castings() == [("F2", MONDAY)]


def test_a_form_that_was_switched_off_on_tuesday_is_cast_with_monday(manager, order, on):
    on(TUESDAY)
    switch_off("F1")
    cast_day(manager, MONDAY)
    assert castings() == [("F1", MONDAY), ("F2", MONDAY)]


def test_a_form_that_was_too_short_on_monday_is_not_cast_with_monday(manager, order, on):
    Form.objects.filter(name="F1").update(length_mm=6000)
    on(TUESDAY)
    cast_day(manager, MONDAY)
    assert castings() == [("F2", MONDAY)]

    cast_differently(manager, pour("F1", MONDAY))  # it was shortened afterwards, says the crew
    assert castings() == [("F1", MONDAY), ("F2", MONDAY)]


@pytest.mark.parametrize(("known_on", "cast"), [(WEDNESDAY, 2), (MONDAY.replace(day=10), 1)])
def test_a_form_breaks_on_its_third_curing_day(manager, week, on, known_on, cast):
    Section.objects.update(cure_days=3)
    factory.order({11_000: 2})
    factory.released()
    on(WEDNESDAY)
    days = {"first_day": WEDNESDAY, "last_day": THURSDAY, "entered_on": known_on}
    Downtime.objects.create(form=form("F1"), **days)

    cast_day(manager, MONDAY)
    assert Casting.objects.count() == cast


@pytest.mark.parametrize("cast_first", [["F1"], ["F1", "F2"]])
def test_a_day_that_is_undone_after_a_release_can_be_recorded_again(manager, order, cast_first):
    for name in cast_first:
        press(manager, "cast", pour(name, MONDAY).pk)
    replan()
    cast_day(manager)
    press(manager, "undo_day")
    assert castings() == []

    assert [card.step for card in cards(manager, MONDAY).values()] == ["cast", "cast"]
    cast_day(manager)
    assert castings() == [("F1", MONDAY), ("F2", MONDAY)]
    assert not deviations(manager).call_for_a_replan


def test_a_pour_whose_form_was_down_is_not_asked_for(manager, order, on):
    Downtime.objects.create(form=form("F1"), first_day=MONDAY, last_day=MONDAY)
    cast_day(manager)
    on(TUESDAY)

    assert deviations(manager).unrecorded == []
    assert not manager.get(f"/?date={MONDAY}").context["can_cast"]


def test_a_day_that_is_recorded_after_the_next_is_stripped_already(manager, order, on):
    on(TUESDAY)
    cast_day(manager)
    cast_day(manager, MONDAY)
    assert progress(order) == (0, 6, 6, 6, 0)


def test_a_past_casting_is_corrected_after_some_of_its_beams_have_left(manager, order, on):
    press(manager, "cast", pour("F1", MONDAY).pk)
    on(TUESDAY)
    press(manager, "strip_all")
    stock.deliver(None, order, {order.lines.get().pk: 2})
    casting = Casting.objects.get()

    correct(manager, casting, counts=[2], more={"1.5": 1}, form=form("F2").pk)
    assert (progress(order)[3:], free_stock()) == ((0, 2), {1500: 1})
    assert history.changes_to(casting)[0].details == [
        ["Form", "F1", "F2"],
        ["3.50 m 1", "3", "2"],
        ["1.50 m", "", "1"],
    ]

    assert "fewer than 1" in refusal(correct(manager, casting, counts=[1]))


def test_a_correction_back_to_the_plan_counts_as_planned_again(manager, order):
    cast_differently(manager, pour("F1", MONDAY), counts=[2])
    cast_differently(manager, pour("F2", MONDAY))
    assert reports.report(MONDAY, MONDAY).total.as_planned_share == 50

    correct(manager, Casting.objects.get(form__name="F1"), counts=[3])
    assert reports.report(MONDAY, MONDAY).total.as_planned_share == 100


def test_a_stripped_casting_that_never_happened_leaves_the_yard(manager, order, on):
    cast_day(manager)
    on(TUESDAY)
    cast_day(manager)

    press(manager, "undo_day", day=MONDAY)
    assert progress(order) == (6, 6, 6, 0, 0)


def test_an_order_with_beams_in_the_forms_cannot_become_an_enquiry(planner, manager, order):
    cast_day(manager)
    line = {"section": factory.SECTION, "length": "3.5", "quantity": 18, "mark": ""}
    header = {"number": "1", "customer": "Site A", "priority": 1}

    page = planner.post(f"/orders/{order.pk}/edit/", header | line | {"enquiry": "on"})
    assert "cannot become an enquiry" in page.text
    assert Order.objects.get().status == "open"


def test_stripping_is_undone_after_its_order_was_cancelled(manager, order, on):
    press(manager, "cast", pour("F1", MONDAY).pk)
    on(TUESDAY)
    press(manager, "strip_all")
    book.cancel_order(None, order)
    assert free_stock() == {3500: 3}

    press(manager, "undo_stripping", Casting.objects.get().pk)
    assert (Casting.objects.get().stripped_on, free_stock()) == (None, {})


def test_a_row_that_cannot_be_read_keeps_the_page_and_what_was_typed(manager, order):
    page = cast_differently(manager, pour("F1", MONDAY), counts=[2], more={"long": 1, "": 2})

    assert "“long” is not a length" in page.text
    assert "Type the length of these beams." in page.text
    assert (page.context["form"].rows[0]["count"].value(), castings()) == ("2", [])
