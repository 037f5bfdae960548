"""A count of the yard is the truth at its moment, whatever is recorded or undone later."""

from dataclasses import replace

import pytest
from django.urls import reverse

from orders import book, returns, stock
from orders.models import BeamType, Movement, Section
from planner.common.refusal import Refusal
from planner.plant.models import Form
from planner.production import castings, stripping
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft
from tests import factory
from tests.floor.week import FRIDAY, THURSDAY, TUESDAY, WEDNESDAY, answer, cast_unplanned, press
from tests.html_forms import post_forms

pytestmark = pytest.mark.usefixtures("week")


def stripped(beams):
    draft = CastingDraft(Form.objects.first(), factory.day(-1), Section.objects.get(), [beams])
    (casting,) = castings.record(None, [draft])
    stripping.strip(None, casting, factory.day(0))
    return casting


def correct(casting, beams):
    castings.correct(None, casting, replace(castings.draft_of(casting), beams=[beams]))


def count(beams):
    return stock.count(None, BeamType.objects.get(), beams)


def says_it_stays(response):
    return any("stays as counted: TR 08645 × 2.00 m" in text for text in factory.said(response))


def free():
    return BeamType.objects.get().free


@pytest.mark.parametrize("really_cast", [1, 4])
def test_a_stripped_casting_is_corrected_after_a_count(really_cast):
    casting = stripped(Beams(2000, 3))
    count(really_cast)

    correct(casting, Beams(2000, 2))
    correct(casting, Beams(2000, really_cast))
    assert free() == really_cast


def test_the_ledger_says_why_a_correction_leaves_the_stock_as_counted(manager):
    casting = stripped(Beams(2000, 3))
    count(2)
    correct(casting, Beams(2000, 2))

    assert manager.get(reverse("orders:ledger")).text.count("This count had already seen") == 1


@pytest.mark.parametrize("button", ["undo_stripping", "undo_casting", "undo_day"])
@pytest.mark.parametrize("is_counted", [False, True])
def test_taking_back_a_stripped_casting_leaves_a_count_since(manager, button, is_counted):
    casting = stripped(Beams(2000, 3))
    if is_counted:
        count(3)

    undone = manager.post(f"/floor/{casting.date}/record/", {button: casting.pk})
    assert (says_it_stays(undone), free()) == (is_counted, 3 if is_counted else 0)


def test_a_count_before_the_stripping_knows_nothing_of_it():
    casting = stripped(Beams(2000, 3))
    stripping.undo(None, casting)
    count(10)
    stripping.strip(None, casting, factory.day(0))

    correct(casting, Beams(2000, 2))
    assert free() == 12


def test_counted_beams_that_turn_out_to_be_an_orders_are_no_longer_free():
    casting = stripped(Beams(2000, 3, for_stock=True))
    line = factory.order({2000: 3}).lines.get()
    count(3)

    correct(casting, Beams(2000, 3, line.pk))
    line.refresh_from_db()
    assert (free(), line.ready) == (0, 3)


def test_the_correction_counts_once_the_counts_that_found_the_slip_are_undone():
    casting = stripped(Beams(2000, 3))
    first = count(7)
    second = count(9)
    correct(casting, Beams(2000, 2))

    stock.undo(None, [second])
    assert free() == 7
    stock.undo(None, [first])
    assert free() == 2


@pytest.fixture
def five_cure(on):
    """Five beams for stock, cast on Tuesday."""
    on(TUESDAY)
    draft = CastingDraft(Form.objects.first(), TUESDAY, Section.objects.get(), [Beams(2000, 5)])
    return castings.record(None, [draft])[0]


@pytest.mark.parametrize("button", ["strip_cured", "strip_all"])
def test_a_stripping_is_recorded_after_a_count_that_saw_its_beams(manager, on, five_cure, button):
    on(THURSDAY)
    counted = count(5)
    assert says_it_stays(press(manager, button, five_cure.pk, WEDNESDAY))
    assert free() == 5

    stock.undo(None, [counted])
    assert free() == 5


def test_a_late_casting_that_strips_its_form_leaves_the_count(on, five_cure):
    on(FRIDAY)
    count(5)
    castings.record(None, [replace(castings.draft_of(five_cure), date=WEDNESDAY)])
    assert free() == 5


@pytest.mark.parametrize(("came_first", "beams"), [("before_count", 5), ("after_count", 10)])
def test_on_the_counts_own_day_the_user_says_which_came_first(
    manager, on, five_cure, came_first, beams
):
    on(WEDNESDAY)
    count(5)
    day_page = f"/?date={WEDNESDAY}"
    sent = {"strip_cured": five_cure.pk, "csrfmiddlewaretoken": "one page"}
    question = manager.post(f"/floor/{WEDNESDAY}/record/", sent, HTTP_REFERER=day_page)
    five_cure.refresh_from_db()
    assert (five_cure.stripped_on, "TR 08645 × 2.00 m" in question.text) == (None, True)

    for _click in range(2):
        assert answer(manager, question, came_first).url.startswith(day_page)
    assert free() == beams

    # The answer holds for later corrections of the same record.
    correct(five_cure, Beams(2000, 4))
    assert free() == (5 if came_first == "before_count" else 9)


@pytest.mark.parametrize("by_filling_it_again", [False, True])
def test_beams_that_were_cured_before_a_count_may_have_been_counted(
    manager, on, five_cure, by_filling_it_again
):
    on(WEDNESDAY)
    count(5)
    on(FRIDAY)
    if by_filling_it_again:
        question = cast_unplanned(manager, "F1", FRIDAY, {"2": 1})
    else:
        question = press(manager, "strip_all")

    assert answer(manager, question, "before_count").status_code == 302
    assert free() == 5


def test_a_casting_that_is_redated_to_after_a_count_adds_its_beams(on, five_cure):
    on(WEDNESDAY)
    stripping.strip_all(None, WEDNESDAY)
    count(0)
    on(FRIDAY)

    castings.correct(None, five_cure, replace(castings.draft_of(five_cure), date=THURSDAY))
    assert free() == 5


def test_scrap_on_a_counts_day_may_have_been_counted_out(manager):
    address = f"/stock/free/{factory.in_stock(2000, 4).pk}/"
    answer(manager, manager.post(address, {"quantity": 1}), "before_count")
    assert (free(), Movement.objects.get(kind="scrap").free) == (4, -1)


def test_a_late_delivery_leaves_the_beams_that_were_counted_and_then_held(on):
    line = factory.order({2000: 3}).lines.get()
    count(6)
    on(WEDNESDAY)
    count(3)
    stock.reserve(None, {line.pk: 3})

    stock.deliver(None, line.order, {line.pk: 3}, when=TUESDAY)
    line.refresh_from_db()
    assert (line.delivered, line.ready, free()) == (3, 0, 3)


def test_a_count_does_not_let_beams_leave_that_the_yard_never_had(on):
    line = factory.order({2000: 4}).lines.get()
    on(WEDNESDAY)
    count(0)

    with pytest.raises(Refusal, match="were not there yet"):
        stock.deliver(None, line.order, {line.pk: 4}, when=TUESDAY)


def test_nothing_is_asked_where_no_counted_stock_would_change(manager, on):
    order = factory.order({2000: 5})
    draft = CastingDraft(
        Form.objects.first(), factory.day(0), Section.objects.get(), [Beams(2000, 5)]
    )
    castings.record(None, [draft])
    on(TUESDAY)
    count(1)

    assert press(manager, "strip_all").status_code == 302
    assert (order.lines.get().ready, free()) == (5, 1)


@pytest.mark.parametrize(("left_first", "beams"), [(False, 4), (True, 7)])
def test_deliver_asks_on_its_own_page_about_todays_count(manager, left_first, beams):
    order = factory.order({2000: 3})
    count(7)
    address = f"/orders/{order.pk}/deliver/"
    (page,) = post_forms(manager.get(address).text)

    ticked = {"before_count": factory.day(0)} if left_first else {}
    assert "before_count" in page.visible
    assert manager.post(address, page.fields | ticked).status_code == 302
    assert free() == beams


def test_a_delivery_is_recorded_after_a_count_that_found_its_beams_gone(manager, on):
    line = factory.order({2000: 3}).lines.get()
    count(3)
    on(THURSDAY)
    count(0)

    address = f"/orders/{line.order_id}/deliver/?all=1"
    (page,) = post_forms(manager.get(address).text)
    assert f"line_{line.pk}" in page.visible
    manager.post(address, page.fields | {f"line_{line.pk}": 3, "date": WEDNESDAY})
    line.refresh_from_db()
    assert (line.delivered, free()) == (3, 0)


def test_a_delivery_is_undone_and_entered_again_after_a_count(manager, on):
    line = factory.order({2000: 3}).lines.get()
    count(10)
    on(TUESDAY)
    delivery = stock.deliver(None, line.order, {line.pk: 3})
    on(WEDNESDAY)
    count(7)

    assert says_it_stays(manager.post(f"/deliveries/{delivery.pk}/undo/"))
    assert free() == 7
    stock.deliver(None, line.order, {line.pk: 3}, when=TUESDAY)
    assert free() == 7


def test_a_return_is_undone_and_entered_again_after_a_count(manager, on):
    line = factory.order({2000: 3}).lines.get()
    count(3)
    delivery = stock.deliver(None, line.order, {line.pk: 3})
    terms = {"is_scrap": False, "reduces_order": True, "when": TUESDAY}
    on(TUESDAY)
    returned = returns.record(None, delivery, {line.pk: 2}, **terms)
    on(WEDNESDAY)
    count(2)

    assert says_it_stays(manager.post(f"/deliveries/returns/{returned.pk}/undo/"))
    assert free() == 2
    returns.record(None, delivery, {line.pk: 2}, **terms)
    assert free() == 2


@pytest.mark.parametrize(
    ("steps", "really_cast", "held_and_free"),
    [
        (["reduce"], 3, (2, 1)),
        (["reduce"], 1, (1, 0)),
        (["reduce", 1], 3, (2, 1)),
        (["reduce", 0], 2, (2, 0)),
        ([0, "reduce"], 3, (2, 1)),  # the count saw none of the two that became free
        (["cancel and restore", 0], 3, (3, 0)),
    ],
)
def test_a_correction_takes_the_beams_that_the_order_let_go_first(
    steps, really_cast, held_and_free
):
    """Four are cast and stripped. A number among the steps is a count."""
    line = factory.order({2000: 4}).lines.get()
    casting = stripped(Beams(2000, 4, line.pk))
    for step in steps:
        if step == "reduce":
            book.resize_lines(None, line.order, {line.pk: -2})
        elif step == "cancel and restore":
            book.cancel_order(None, line.order)
            book.open_order(None, line.order)
        else:
            count(step)

    correct(casting, Beams(2000, really_cast, line.pk))
    line.refresh_from_db()
    assert (line.ready, free()) == held_and_free
