import os
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from orders import book
from orders.models import Customer, Order, Section

MANAGE = Path(__file__).parents[2] / "manage.py"
NUMBERED = """Pedido;Cliente;Entrega;Tipo;Comprimento (m);Qtde;Cômodo
7;Peña;22/01/2027;TR 8;2,35;4;Suíte
8;Peña;;tr8;3,1;6;
"""
UNNUMBERED = "length (m),qty\n2.35,4\n"


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "orders.csv").write_text(text, encoding="utf-8")
        call_command("import_orders", str(tmp_path / "orders.csv"), *options)

    return run


def in_a_new_factory(folder, *options, **variables):
    file = folder / "orders.csv"
    file.write_text(NUMBERED, encoding="cp1252")
    return subprocess.check_output(
        [sys.executable, MANAGE, "import_orders", file, *options, "--data-dir", folder / "data"],
        env={**os.environ, "DJANGO_SETTINGS_MODULE": "planner.site.settings", **variables},
        encoding="utf-8",
    ).splitlines()


def test_a_dry_run_prints_utf_8_and_leaves_no_trace(tmp_path):
    assert in_a_new_factory(tmp_path, "--dry-run", PYTHONIOENCODING="ascii") == [
        "order,customer,due,section,length_mm,quantity,mark",
        "7,Peña,2027-01-22,TR 8,2350,4,Suíte",
        "8,Peña,,TR 8,3100,6,",
    ]
    assert not (tmp_path / "data").exists()


@pytest.mark.slow
def test_the_first_import_makes_the_database(tmp_path):
    printed = in_a_new_factory(tmp_path, DATABASE_URL="")
    assert printed == ["Orders imported: 2. Lines: 2."]


def test_a_question_names_the_option_that_answers_it(run, capsys):
    with pytest.raises(CommandError, match=r"Row 2: the unit of the length “950”.*--unit"):
        run("length,qty\n950,4\n", "--dry-run")
    run("length,qty\n950,4\n", "--dry-run", "--unit", "cm")
    assert capsys.readouterr().out.endswith(",,,,9500,4,\n")


def test_a_missing_file(tmp_path):
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_orders", str(tmp_path / "none.csv"))


def test_orders_arrive_with_their_customer_and_section(db, run):
    run(NUMBERED)
    assert book.draft_of(Order.objects.get(number="7")) == book.OrderDraft(
        "7", "Peña", [book.LineDraft("TR 8", 2350, 4, "Suíte")], date(2027, 1, 22)
    )
    assert (Order.objects.count(), Customer.objects.count(), Section.objects.count()) == (2, 1, 1)


def test_one_bad_row_stops_it_all(db, run):
    with pytest.raises(CommandError, match="Row 4: the quantity"):
        run(NUMBERED + "9;Peña;;TR 8;3;1,5;")
    assert not Order.objects.exists()
    assert not Section.objects.exists()


def test_numbered_orders_cannot_come_twice(db, run):
    run(NUMBERED)
    with pytest.raises(CommandError, match="Row 3: order 8 already exists"):
        run(NUMBERED.replace("\n7;", "\n9;"), "--again")
    assert Order.objects.count() == 2


def test_a_prefix_frees_a_number_that_another_customer_has(db, run):
    run(NUMBERED)
    other = NUMBERED.replace("Peña", "Sul")
    with pytest.raises(CommandError, match=r"order 7 already exists for Peña.*--prefix"):
        run(other)
    run(other, "--prefix", "S-")
    with pytest.raises(CommandError, match="order S-7 already has exactly these beams"):
        run(other, "--prefix", "T-")
    assert sorted(Order.objects.values_list("number", flat=True)) == ["7", "8", "S-7", "S-8"]


def test_unnumbered_orders_come_twice_only_on_purpose(db, run):
    with pytest.raises(CommandError, match=r"(?s)--customer.*--section"):
        run(UNNUMBERED)
    supplied = ("--customer", "Peña", "--section", "TR 8")
    run(UNNUMBERED, *supplied)
    with pytest.raises(CommandError, match="order 1 already has exactly these beams"):
        run(UNNUMBERED, *supplied, "--order", "50", "--due", "2027-01-22")
    run(UNNUMBERED, *supplied, "--again")
    assert sorted(Order.objects.values_list("number", flat=True)) == ["1", "2"]
