import pytest
from django.conf import settings
from django.urls import reverse

from orders import book, entry
from orders.book import LineDraft
from orders.extra_bars import parse_extra_bars
from orders.importing.pasting import GRID
from orders.models import Order
from tests import factory
from tests.factory import SECTION

pytestmark = pytest.mark.usefixtures("plant")

NEW = "/orders/new/"


def typed(*rows, **header):
    names = ("section", "length", "quantity", "mark", "extra_bars")
    columns = dict(zip(names, zip(*rows, strict=True), strict=False))
    return {"number": "7", "customer": "Site A", "priority": "1", **columns, **header}


def edit(order):
    return reverse("orders:edit", args=[order.pk])


def lines_of(order):
    return book.draft_of(Order.objects.get(pk=order.pk)).lines


def test_a_new_order_suggests_its_number_and_may_be_an_enquiry(planner):
    factory.order({2000: 1}, number="41")
    form = planner.get(NEW + "?enquiry=1").context["form"]
    assert (form["number"].value(), form["enquiry"].value()) == ("42", True)


def test_typed_lines_become_an_order(planner):
    rows = ("tr08645", "2,35", "4", "Hall"), (SECTION, "", "", ""), (SECTION, "30", " 1 ", "")
    response = planner.post(NEW, typed(*rows, customer="Obras Peña", enquiry="on"))
    order = Order.objects.get()
    assert response.url == order.get_absolute_url()
    assert (order.customer.name, order.status) == ("Obras Peña", Order.Status.ENQUIRY)
    assert lines_of(order) == [LineDraft(SECTION, 2350, 4, "Hall"), LineDraft(SECTION, 30_000, 1)]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        (("H12", "2", "1", "", ""), "section"),
        ((SECTION, "2350", "1", "", ""), "length"),
        ((SECTION, "", "1", "", ""), "length"),
        ((SECTION, "2", "1.000", "", ""), "quantity"),
        ((SECTION, "2", "0", "", ""), "quantity"),
        ((SECTION, "2", "1", "a\x00", ""), "mark"),
        ((SECTION, "2", "1", "", "8 mm"), "extra_bars"),
    ],
)
def test_an_error_marks_its_cell_and_keeps_what_was_typed(planner, row, column):
    good = (SECTION, "3,1", "2", "<b>Roof</b>", "2ø8")
    response = planner.post(NEW, typed(good, row))
    rows = response.context["rows"]
    assert [tuple(each.typed.values()) for each in rows] == [good, row]
    assert [list(each.errors) for each in rows] == [[], [column]]
    assert "&lt;b&gt;Roof" in response.text
    assert not Order.objects.exists()


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ({"number": "A-1"}, "Order a1 already exists. The next free number is 1."),
        ({"due_date": "2027-01-10", "release_date": "2027-01-11"}, "after the due date"),
        ({"length": [""], "quantity": [""]}, "at least one line"),
    ],
)
def test_an_order_is_refused_with_its_cause(planner, header, cause):
    factory.order({2000: 1}, number="a1")
    assert cause in planner.post(NEW, typed((SECTION, "2", "1", ""), **header)).text
    assert Order.objects.count() == 1


def test_extra_bars_are_typed_in_any_spelling_and_shown_in_one(planner):
    planner.post(NEW, typed((SECTION, "4,5", "9", "", ""), (SECTION, "4,5", "4", "", "1ø10+2Ø6,3")))
    order = Order.objects.get()

    bars = parse_extra_bars("2x6.3+1x10")
    assert lines_of(order) == [LineDraft(SECTION, 4500, 9), LineDraft(SECTION, 4500, 4, "", bars)]
    assert 'value="2 × 6.3 mm + 1 × 10 mm"' in planner.get(edit(order)).text
    assert "2 × 6.3 mm + 1 × 10 mm" in planner.get(order.get_absolute_url()).text


def test_a_double_click_makes_one_order(planner):
    sent = typed((SECTION, "2", "1", ""), csrfmiddlewaretoken="one page")
    assert planner.post(NEW, sent).url == planner.post(NEW, sent).url
    assert Order.objects.count() == 1


def test_the_second_editor_sees_what_changed_and_then_decides(planner):
    order = factory.order({2000: 1}, number="7")
    opened = planner.get(edit(order)).context["form"].seen.value
    planner.post(edit(order), typed((SECTION, "2", "5", ""), seen=opened, notes="By crane"))
    mine = typed((SECTION, "2", "1", ""), (SECTION, "3", "2", ""))

    stopped = planner.post(edit(order), {**mine, "seen": opened})
    seen = stopped.context["form"].seen
    assert lines_of(order) == [LineDraft(SECTION, 2000, 5)]
    assert [row.typed["length"] for row in stopped.context["rows"]] == ["2", "3"]
    assert [change.details for change in seen.changes] == [
        [["Notes", "", "By crane"], [f"{SECTION} × 2.00 m", "1", "5"]]
    ]

    planner.post(edit(order), {**mine, "seen": seen.value})
    assert lines_of(order) == [LineDraft(SECTION, 2000, 1), LineDraft(SECTION, 3000, 2)]


def test_a_typing_error_does_not_hide_the_other_editors_change(planner):
    order = factory.order({2000: 1}, number="7")
    opened = planner.get(edit(order)).context["form"].seen.value
    planner.post(edit(order), typed((SECTION, "2", "5", ""), notes="By crane"))

    page = planner.post(edit(order), typed((SECTION, "two", "1", ""), seen=opened)).text
    assert "Correct the marked lines" in page
    assert "Someone else changed this" in page
    assert "By crane" in page


def test_a_full_grid_stays_under_the_field_limit():
    assert len(GRID) * entry.MAX_LINES + 20 < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS


def test_an_order_too_long_for_the_grid_keeps_its_lines(planner, monkeypatch):
    monkeypatch.setattr(entry, "MAX_LINES", 1)
    order = factory.order({2000: 1, 3000: 1}, number="7")
    assert "more than the grid holds" in planner.get(edit(order)).text
    planner.post(edit(order), typed(notes="By crane"))
    assert (Order.objects.get().notes, len(lines_of(order))) == ("By crane", 2)


def paste(client, text, **more):
    return client.post(reverse("orders:paste"), {"text": text, "start": "section", **more}).json()


def test_pasted_rows_come_back_in_metres_with_their_order(planner):
    answer = paste(
        planner, "Pedido\tEntrega\tQtd\tCompr. (mm)\n9\t22/01/2027\t4\t2.350\n\t\t1\t5\n"
    )
    assert answer["header"] == {"number": "9", "due_date": "2027-01-22"}
    assert answer["rows"] == [
        {"length": "2.35", "quantity": "4"},
        {"length": "5 ?", "quantity": "1"},
    ]
    assert answer["messages"][0].startswith("Row 3: the length “5”")


def test_a_fifth_pasted_column_holds_the_extra_bars(planner):
    (row,) = paste(planner, "S\t4,50\t4\tHall\t2x8")["rows"]
    assert (row["mark"], row["extra_bars"]) == ("Hall", "2x8")


def test_a_paste_asks_for_an_unclear_unit(planner):
    assert paste(planner, "S\t950\t4")["asksUnit"]
    assert paste(planner, "S\t950\t4", unit="cm")["rows"][0]["length"] == "9.50"


def test_several_orders_are_not_pasted_into_one(planner):
    answer = paste(planner, "Order\tLength (m)\tQty\n1\t2\t4\n2\t2\t4")
    assert answer["rows"] == []
    assert "several orders" in answer["messages"][0]
