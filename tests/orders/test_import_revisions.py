"""A file that revises orders, and one whose order has several due dates."""

from datetime import date

import pytest
from django.core.management import CommandError, call_command

from orders import book
from orders.models import BeamType, Order
from planner.plant.models import Form
from planner.production import castings
from planner.production.allocation import Beams
from tests import factory
from tests.factory import SECTION
from tests.orders.test_import_page import causes, send
from tests.orders.yard import deliver

pytestmark = pytest.mark.usefixtures("plant")

JANUARY, FEBRUARY, MARCH = date(2027, 1, 22), date(2027, 2, 19), date(2027, 3, 19)


def file_of(*lines, number="7"):
    """Each line is a due date, a length in metres and a quantity."""
    rows = [f"{number},Site A,{due},{SECTION},{length},{beams}" for due, length, beams in lines]
    return "\n".join(["order,customer,due,section,length (m),qty", *rows])


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "orders.csv").write_text(text, encoding="utf-8")
        call_command("import_orders", str(tmp_path / "orders.csv"), *options)

    return run


def in_the_book():
    return {
        order.number: (order.due_date, [line.quantity for line in order.current_lines()])
        for order in Order.objects.all()
    }


def update(client, content):
    seen = send(client, content).context["matching"].fingerprint
    return send(client, content, confirm="yes", update="on", seen=seen)


def test_the_preview_shows_what_differs_and_what_is_cast(planner):
    order = factory.order({2000: 4, 3000: 1}, number="7", priority=3, notes="By crane")
    kept = order.lines.first()
    form = Form.objects.first()
    laid = [Beams(length_mm=2000, count=3, line_id=kept.pk)]
    castings.record(
        None, [castings.CastingDraft(form, factory.day(0), kept.beam_type.section, laid)]
    )
    revised = file_of((JANUARY, 2, 1), (JANUARY, 3, 1), (JANUARY, 4, 2))

    preview = send(planner, revised)
    [revision] = preview.context["revisions"]
    assert causes(preview) == ["update"]
    assert [(each.ordered, each.revised, each.cast) for each in revision.changed_lines] == [
        (4, 1, 3),
        (0, 2, 0),
    ]
    assert "2 beams are already cast that the file no longer asks for" in preview.text

    assert update(planner, revised)["HX-Redirect"] == order.get_absolute_url()
    order.refresh_from_db()
    assert in_the_book() == {"7": (JANUARY, [1, 1, 2])}
    assert (order.priority, order.notes, order.lines.first()) == (3, "By crane", kept)


def test_an_order_that_changed_since_the_preview_is_not_overwritten(planner):
    order = factory.order({2000: 4}, number="7")
    revised = file_of((JANUARY, 2, 9))
    seen = send(planner, revised).context["matching"].fingerprint
    book.resize_lines(None, order, {order.lines.get().pk: 1})

    response = send(planner, revised, confirm="yes", update="on", seen=seen)
    assert "Someone changed an order just now" in response.text
    assert in_the_book() == {"7": (None, [5])}


def test_delivered_beams_cannot_be_revised_away(planner, manager):
    factory.in_stock(2000, 3)
    deliver(manager, factory.order({2000: 4}, number="7"))

    assert "that are delivered: 1." in update(planner, file_of(("", 2, 2))).text
    assert in_the_book() == {"7": (None, [4])}


def test_a_cancelled_order_is_not_revised(run):
    book.cancel_order(None, factory.order({2000: 4}, number="7"))
    with pytest.raises(CommandError, match="already exists, and is cancelled"):
        run(file_of(("", 2, 2)), "--update")


def test_the_command_shows_what_differs_and_updates_when_told(run, capsys):
    run(file_of((JANUARY, 2, 4)))
    revised = file_of(("", 2, 6)) + "\n8,Site A,,New section,3,1"

    with pytest.raises(CommandError, match=r"this file differs from it.*--update"):
        run(revised)
    assert f"{SECTION} × 2.00 m: 4, in the file 6, cast 0" in capsys.readouterr().err

    for _twice in range(2):
        run(revised, "--update")
        assert in_the_book() == {"7": (JANUARY, [6]), "8": (None, [1])}
    assert Order.objects.get(number="7").version == 2


def test_each_due_date_is_an_order_and_is_revised_as_one(run, capsys):
    run(file_of((FEBRUARY, 2, 5), (JANUARY, 2, 4)), "--split-dates")
    assert in_the_book() == {"7": (JANUARY, [4]), "7/2": (FEBRUARY, [5])}
    assert {order.reference for order in Order.objects.all()} == {"7"}

    run(file_of((MARCH, 3, 1), (FEBRUARY, 2, 6), (JANUARY, 2, 4)), "--split-dates", "--update")
    assert in_the_book() == {"7": (JANUARY, [4]), "7/2": (FEBRUARY, [6]), "7/3": (MARCH, [1])}

    run(file_of((FEBRUARY, 2, 7)), "--update")
    assert in_the_book() == {"7": (JANUARY, [4]), "7/2": (FEBRUARY, [7]), "7/3": (MARCH, [1])}
    assert "Order 7/3 is not in the file" in capsys.readouterr().err


def test_a_file_without_numbers_is_known_by_its_reference(run):
    run(file_of(("", 2, 4), number=""), "--reference", "PO 1")
    revised = file_of(("", 2, 5), number="")

    with pytest.raises(CommandError, match="order 1 already has this customer and reference"):
        run(revised, "--reference", "PO 1")
    run(revised, "--reference", "PO 1", "--update")
    run(revised, "--reference", "PO 1", "--again")
    assert in_the_book() == {"1": (None, [5]), "2": (None, [5])}


def test_a_prefixed_order_keeps_the_files_number_as_its_reference(run):
    run(file_of(("", 2, 4)), "--prefix", "A-")
    assert Order.objects.get(number="A-7").reference == "7"


def test_extra_bars_are_printed_only_where_a_line_has_them_and_saved(run, capsys):
    plain = f"customer,section,length (m),qty,extra bars\nA,{SECTION},2,4,\n"
    reinforced = plain + f"A,{SECTION},2,1,2 x 8 mm\n"

    run(plain, "--dry-run")
    assert "extra_bars" not in capsys.readouterr().out
    run(reinforced, "--dry-run")
    assert capsys.readouterr().out.endswith(",2000,1,,2x8\n")

    run(reinforced)
    assert [line.extra_bars.code for line in Order.objects.get().lines.all()] == ["", "2x8"]


def test_a_count_keeps_reinforced_beams_apart(manager):
    pasted = f"section\tlength (m)\tqty\textra bars\n{SECTION}\t2\t4\t\n{SECTION}\t2\t1\t2x8"
    address = "/stock/count/import/"
    about = manager.post(address, {"pasted": pasted}).context["about"]
    manager.post(address, {"pasted": pasted, "about": about, "confirm": "yes"})

    assert {beam.extra_bars.code: beam.free for beam in BeamType.objects.all()} == {"": 4, "2x8": 1}
