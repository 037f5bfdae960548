from contextlib import suppress
from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from orders import stock
from orders.models import BeamType, CountSheet, Movement, Section
from planner.common.refusal import Refusal
from tests import factory
from tests.orders.importing.samples import workbook
from tests.seeds import seeds

pytestmark = pytest.mark.usefixtures("plant")


def free():
    return dict(BeamType.objects.values_list("length_mm", "free"))


def send(client, content, **answers):
    """Paste text or choose a file. With `answers`, also the request made from the preview."""

    def post(**fields):
        if isinstance(content, str):
            return client.post("/stock/count/import/", {"pasted": content, **fields})
        upload = SimpleUploadedFile("yard.xlsx", content)
        return client.post("/stock/count/import/", {"file": upload, **fields})

    preview = post()
    return post(about=preview.context["about"], **answers) if answers else preview


def causes(response):
    return [problem.asks or str(problem) for problem in response.context["problems"]]


def previewed(response):
    assert causes(response) == []
    return [(row.length_mm, row.old, row.new) for row in response.context["rows"]]


def test_undoing_a_count_that_a_later_one_superseded_changes_nothing(manager):
    for counted in (50, 5, 50):
        data = {"section": Section.objects.get().pk, "length_mm": "2", "counted": counted}
        manager.post("/stock/count/", data)

    undone = manager.post(f"/stock/ledger/{Movement.objects.get(free=-45).pk}/undo/")
    assert free() == {2000: 50}
    assert "stays as counted" in factory.said(undone)[-1]

    manager.post(f"/stock/ledger/{Movement.objects.get(free=45).pk}/undo/")
    assert free() == {2000: 50}


def test_undoing_scrap_that_a_later_count_superseded_leaves_the_stock(manager):
    factory.in_stock(2000, 50)
    beam_type = BeamType.objects.get()
    slip = stock.scrap(None, beam_type, None, 5)
    recount = stock.count(None, beam_type, 49)

    undone = manager.post(f"/stock/ledger/{slip.pk}/undo/")
    assert free() == {2000: 49}
    assert "stays as counted" in factory.said(undone)[-1]
    assert sum(movement.free for movement in Movement.objects.filter(kind="scrap")) == 0

    stock.undo(None, [recount])
    assert free() == {2000: 50}


def test_a_count_of_free_beams_does_not_supersede_the_scrap_of_held_ones():
    line = factory.order({2000: 5}).lines.get()
    factory.in_stock(2000, 8)
    stock.reserve(None, {line.pk: 5})
    slip = stock.scrap(None, line.beam_type, line, 2)
    stock.count(None, line.beam_type, 3)

    stock.undo(None, [slip])
    line.refresh_from_db()
    assert (line.ready, free()) == (5, {2000: 3})


@pytest.mark.parametrize("seed", seeds(10, always=2))
def test_free_stock_is_the_latest_standing_count_and_what_moved_since(seed):
    dice = Random(seed)
    line = factory.order({2000: 1000}).lines.get()
    counts = {}  # those that stand, each with its number and all that had moved before it
    scraps = []
    moved = 0

    def expected(standing):
        counted, moved_before = next(reversed(standing.values()), (0, 0))
        return counted + moved - moved_before

    for _ in range(60):
        step = dice.choice(["count", "undo", "scrap", "unscrap"] * 2 + ["receive", "sell"])
        beams = dice.randint(1, 9)
        if step == "count":
            counted = dice.randint(0, 50)
            counts[stock.count(None, line.beam_type, counted)] = (counted, moved)
        elif step == "undo" and counts:
            slip = dice.choice(list(counts))
            others = {each: counts[each] for each in counts if each != slip}
            if expected(others) < 0:
                with pytest.raises(Refusal, match="Free stock"):
                    stock.undo(None, [slip])
            else:
                stock.undo(None, [slip])
                counts = others
        elif step == "unscrap" and scraps:
            slip = scraps.pop(dice.randrange(len(scraps)))
            stock.undo(None, [slip])

            # As if it had never been recorded.
            moved -= slip.free
            for count, (counted, moved_before) in counts.items():
                if count.pk > slip.pk:
                    counts[count] = (counted, moved_before - slip.free)
        elif step == "receive":
            stock.receive(
                None,
                [stock.Lot(line.beam_type_id, None, beams, 0, "", factory.day(0))],
                factory.day(0),
            )
            moved += beams
        else:
            with suppress(Refusal):
                if step == "scrap":
                    scraps.append(stock.scrap(None, line.beam_type, None, beams))
                else:
                    stock.deliver(None, line.order, {line.pk: beams})
                moved -= beams

        assert free() == {2000: expected(counts)}


@pytest.mark.parametrize("as_file", [False, True])
def test_an_opening_stock_of_sixty_lengths_is_previewed_saved_and_undone(manager, as_file):
    factory.in_stock(1000, 7)
    factory.in_stock(9000, 4)
    counts = {1000 + 50 * step: step % 9 for step in range(60)}
    rows = [["Section", "Length (m)", "Qty"]]
    rows += [["tr08645", length_mm / 1000, beams] for length_mm, beams in counts.items()]
    content = workbook(Yard=rows) if as_file else "\n".join("\t".join(map(str, r)) for r in rows)

    shown = previewed(send(manager, content))
    assert (len(shown), shown[:2]) == (60, [(1000, 7, 0), (1050, 0, 1)])
    assert free() == {1000: 7, 9000: 4}

    for _click in range(2):
        saved = send(manager, content, confirm="yes", csrfmiddlewaretoken="one page")
    assert free() == counts | {9000: 4}
    assert "Undo the whole count" in manager.get(saved["HX-Redirect"]).text

    factory.in_stock(1050, 3)
    manager.post(f"/stock/count/{CountSheet.objects.get().pk}/undo/")
    assert {length: beams for length, beams in free().items() if beams} == {
        1000: 7,
        1050: 3,
        9000: 4,
    }
    assert "Undo the whole count" not in manager.get(saved["HX-Redirect"]).text


@pytest.mark.parametrize(
    "content",
    [
        "TR 08645\t2,35\t4\nTR 08645\t3\t0\ntr08645\t2,35\t1",
        "TR 08645; 2.35; 5\nTR 08645; 3.00; 0",
        "Section,Length (mm),In stock\nTR 08645,2350,5\nTR 08645,3000,0\nTotal,,5",
        "Data: 03/02/2027\nTreliça;Compr. (cm);Estoque\nTR 08645;235;5\nTR 08645;300;0".encode(
            "cp1252"
        ),
        "Date;Type;Length;Qty\n03/02/2027;TR 08645;2.35;5\n;TR 08645;3;0".encode("utf-16"),
        workbook(**{"TR 08645": [["Comprimento", "Saldo"], [2.35, 5], [3, 0]]}),
    ],
    ids=["repeated", "typed", "total", "Brazilian", "dated", "sheet's name"],
)
def test_counts_are_read_as_people_keep_them(manager, content):
    assert previewed(send(manager, content)) == [(2350, 0, 5), (3000, 0, 0)]


def test_what_the_rows_do_not_say_is_asked(manager):
    assert causes(send(manager, "950\t4")) == ["section", "unit"]
    send(manager, "950\t4", section="TR 08645", unit="cm", confirm="yes")
    assert free() == {9500: 4}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("H12;3;1\nh12;4;1", "Row 3: there is no section “H12”"),
        ("TR 08645;3;", "Row 3: the quantity is missing"),
        ("TR 08645;3;-1", "Row 3: the quantity “-1” is not between 0 and"),
        ("TR 08645;2;100000", "add up to more than"),
        ("Total;;9", "checked"),
    ],
)
def test_one_bad_row_stops_the_whole_count(manager, row, cause):
    [said] = causes(send(manager, f"Section;Length (m);Qty\nTR 08645;2;4\n{row}", confirm="yes"))
    assert cause in said
    assert (free(), Section.objects.count()) == ({}, 1)


def test_nothing_to_read_is_said(manager):
    assert "Paste some rows" in send(manager, " ").text
    assert "no lengths and counts" in send(manager, "Length;Qty").text
