from datetime import date
from decimal import Decimal

import pytest

from orders.importing.cells import BadCell
from orders.importing.values.dates import DateOrder, DateOrderUnknown, read_date
from orders.importing.values.lengths import Unit, fitting_units, read_length
from orders.importing.values.numbers import read_order_number, read_quantity


@pytest.mark.parametrize(
    ("cell", "unit", "length_mm"),
    [
        *((text, "m", 2350) for text in ("2.35", "2,35", "2.350", "2,350", "2.35E+00", "２.３５")),
        *((text, "mm", 2350) for text in ("2350", "2.350", "2,350", "2 350", "2.350,0")),
        *((text, "ft", 2350) for text in ("2,35 m", "235cm", "2350 MM", "2m35", "2.35 mts.")),
        *(
            (text, "m", 2502)
            for text in ("8' 2 1/2\"", "8′-2½″", "8 ft 2.5 in", '98 1/2"', "8'2-1/2''")
        ),
        *((text, "m", 3658) for text in ("12'", "12'-0\"", "12 ft", "144 in", "12' 0")),
        ("8' 1/2\"", "m", 2451),
        ("98 1/2", "in", 2502),
        ("8.5", "ft", 2591),
        (Decimal("2.349999999999999"), "m", 2350),
    ],
)
def test_lengths(cell, unit, length_mm):
    assert read_length(cell, Unit(unit)) == length_mm


@pytest.mark.parametrize(
    "cell",
    [
        "",
        "0",
        "-2.35",
        "NaN",
        "2350",
        "2.3.5",
        "2 kg",
        "2-3",
        "8' 21/2\"",
        "1e99",
        date(2027, 3, 2),
    ],
)
def test_what_is_not_a_length_in_metres(cell):
    with pytest.raises(BadCell):
        read_length(cell, Unit.METRE)


@pytest.mark.parametrize(
    ("cells", "units"),
    [
        ("2.35 4,5", "m"),
        ("122 450", "cm"),
        ("1220 4500", "mm"),
        ("2.350 4.500", "m"),
        ("950 1200", "cm mm"),
        ("45 60", "cm m"),
        ("2.35 2350", ""),
        ("12' 14", ""),
    ],
)
def test_the_units_that_make_beams_of_bare_numbers(cells, units):
    assert fitting_units(cells.split()) == units.split()


@pytest.mark.parametrize(
    ("cell", "mark", "quantity"),
    [
        ("14", None, 14),
        ("14,00", None, 14),
        ("14 pçs", None, 14),
        ("14x", None, 14),
        ("1 200", ".", 1200),
        ("1,200", None, 1200),
        ("1.000", ",", 1000),
        ("14,000", ",", 14),
    ],
)
def test_quantities(cell, mark, quantity):
    assert read_quantity(cell, mark) == quantity


@pytest.mark.parametrize(
    ("cell", "mark", "cause"),
    [
        ("2.5", None, "whole"),
        ("2.500", ".", "whole"),
        ("1.000", None, "two ways"),
        ("0", None, "between"),
        ("-3", None, "between"),
        ("14 m", None, "not a number"),
    ],
)
def test_what_is_not_a_quantity(cell, mark, cause):
    with pytest.raises(BadCell, match=cause):
        read_quantity(cell, mark)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-22", "2027/3/22", "20270322", "22/03/2027", "3/22/27", "22.03.27", "22032027"),
        *("22 Mar 2027", "March 22nd, 2027", "22-mar-27", "seg., 22 de março de 2027"),
        *("lunes, 22 de marzo del 2027", "2027-03-22T00:00:00Z", "3/22/2027 5:30 PM"),
        *("22/03/2027 14h", "22 mar 2027 às 14h30", "até 22/03/2027", "Mar 22, 27", "Mar-22-27"),
        *("2027 Mar 22", "22MAR2027", "22 / 03 / 2027", "mar, 22 mar 2027", "22/03/2027 (manhã)"),
        *("Mon Mar 22 00:00:00 UTC 2027", "46468", "46468,5", Decimal(46468), date(2027, 3, 22)),
    ],
)
def test_dates(cell):
    assert read_date(cell, None) == date(2027, 3, 22)


@pytest.mark.parametrize(
    "cell",
    [
        *("22/03", "March 2027", "31/02/2027", "soon", "15", "22/03/1927"),
        *("15/01 14h", "20 jan 10h", "20 Jan 10 am", "15/01 14:30", "15/01 14", "20 jan 10 hs"),
        *("12-15 Jan", "Jan 12-15", "8-12 Feb 2027", "12-15/01", "12 a 15/01/2027", "Jan/Feb 2027"),
    ],
)
def test_what_is_not_a_date(cell):
    with pytest.raises(BadCell):
        read_date(cell, None)


def test_a_date_with_two_readings_needs_an_order():
    with pytest.raises(DateOrderUnknown):
        read_date("03/02/2027", None)
    assert read_date("03/02/2027", DateOrder.DAY_FIRST) == date(2027, 2, 3)
    assert read_date("03/02/2027", DateOrder.MONTH_FIRST) == date(2027, 3, 2)


def test_an_order_number_loses_only_a_numbers_formatting():
    spellings = ("1041.0", "1,041", "1.041,00", "1.041E+03", "１０４１")
    assert {read_order_number(text) for text in spellings} == {"1041"}
    kept = ["0041", "2027.10", "2027.001", "A-1.0", "1.04E+03"]
    assert [read_order_number(text) for text in kept] == kept
