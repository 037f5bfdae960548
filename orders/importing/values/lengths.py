"""Read lengths in any unit as whole millimetres, and infer a unit that nobody stated."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from orders.importing.cells import BadCell, Cell, fold
from orders.importing.values.numbers import values_by_mark


class Unit(TextChoices):
    METRE = "m", gettext_lazy("metres")
    CENTIMETRE = "cm", gettext_lazy("centimetres")
    MILLIMETRE = "mm", gettext_lazy("millimetres")
    FOOT = "ft", gettext_lazy("feet")
    INCH = "in", gettext_lazy("inches")


class UnitUnknown(Exception):
    """A bare number in a column whose unit is still to be asked."""


class _Measure(NamedTuple):
    """The values that a cell may stand for, and the unit that it names."""

    values: frozenset[Decimal]
    unit: Unit | None = None


_MILLIMETRES = {
    Unit.METRE: Decimal("1000"),
    Unit.CENTIMETRE: Decimal("10"),
    Unit.MILLIMETRE: Decimal("1"),
    Unit.FOOT: Decimal("304.8"),
    Unit.INCH: Decimal("25.4"),
}
_NAMES = {
    Unit.METRE: re.compile(r"m|ml|mts?|mtrs?|met(re|er|ro)s?"),
    Unit.CENTIMETRE: re.compile(r"cms?|centimet(re|er|ro)s?"),
    Unit.MILLIMETRE: re.compile(r"mms?|mill?imet(re|er|ro)s?"),
    Unit.FOOT: re.compile(r"'|ft|lf|lft|feet|foot|pes|pies"),
    Unit.INCH: re.compile(r"\"|''|in|inch(es)?|pol(egadas?)?|pulg(adas?)?"),
}

# The ends are less than a thousandfold apart, so in a given unit “2.350” has one value at most.
_POSSIBLE_MM = range(100, 100_000)
# Narrower, because it settles a unit that nobody stated.
_USUAL_MM = range(200, 40_001)

_WITH_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[a-z]+|'|''|\")\.?")
_METRES_AND_CENTIMETRES = re.compile(r"(?P<m>\d+) ?m ?(?P<cm>\d\d)(?: ?cm)?")  # 2m35
_FEET_AND_INCHES = re.compile(
    r"""
    (?: (?P<feet>\d{1,3}) [ ]? (?:'(?!')|ft\.?|feet|foot) [ -]* )?
    (?P<inches> \d{1,4} (?:[.,]\d{1,4})? (?![\d/]) )? [ -]*
    (?: (?P<numerator>\d\d?) / (?P<denominator>[1-9]\d?) )? [ ]?
    (?P<inch_sign> "|''|in\.?|inch|inches )?
    """,
    re.VERBOSE,
)


def unit_named(word: str) -> Unit | None:
    """The unit that a folded word names."""
    for unit, names in _NAMES.items():
        if names.fullmatch(word):
            return unit
    return None


def is_measure(cell: Cell) -> bool:
    """Whether it is a number, with or without a unit of length."""
    return bool(_measure(cell).values)


def rough_length(cell: Cell) -> Decimal:
    """A value to add up a column by before its unit and decimal mark are known, or 0."""
    return min(_measure(cell).values, default=Decimal(0))


def is_zero(cell: Cell) -> bool:
    """Whether it is 0, with or without a unit."""
    return _measure(cell).values == {0}


def read_length(cell: Cell, unit: Unit | None) -> int:
    """Read millimetres. `unit` is for a bare number: a cell that names its own is believed."""
    if cell == "":
        raise BadCell(_("the length is missing."))

    measure = _measure(cell)
    if not measure.values:
        raise BadCell(_("the length “%(cell)s” is not a number."), cell=cell)

    unit = measure.unit or unit
    if unit is None:
        raise UnitUnknown

    length_mm = _length_within(_POSSIBLE_MM, measure.values, unit)
    if not length_mm:
        cause = _("the length “%(cell)s”, read in %(unit)s, is not between 0.1 m and 100 m.")
        raise BadCell(cause, cell=cell, unit=unit.label)
    return length_mm


def fitting_units(cells: Iterable[Cell], may_be_imperial: bool = False) -> list[Unit]:
    """The units in which all the bare numbers are usual beams."""
    measures = [_measure(cell) for cell in set(cells) if is_measure(cell)]
    bare_numbers = [measure.values for measure in measures if not measure.unit]
    named_units = {measure.unit for measure in measures if measure.unit}
    if not bare_numbers:
        return []

    fitting = _metric_units(bare_numbers)
    if may_be_imperial and not named_units:
        fitting += _imperial_units([min(values) for values in bare_numbers], fitting)

    if named_units and named_units.isdisjoint(fitting):  # a bare 14 among feet is not 14 m
        return []
    return fitting


def decimal_mark(cells: Iterable[Cell], unit: Unit) -> str | None:
    """The decimal mark that these lengths give away: “2,350” metres has a decimal comma."""
    marks: set[str] = set()
    for cell in set(cells):
        possible = [
            mark
            for mark, value in values_by_mark(cell).items()
            if _length_within(_POSSIBLE_MM, [value], unit)
        ]
        if len(possible) == 1:
            marks.update(possible)

    return marks.pop() if len(marks) == 1 else None


def _metric_units(bare_numbers: list[frozenset[Decimal]]) -> list[Unit]:
    """Units that give the same lengths, as m and mm do for “2.350”, count once."""
    units = []
    outcomes = []
    for unit in (Unit.METRE, Unit.CENTIMETRE, Unit.MILLIMETRE):
        lengths_mm = [_length_within(_USUAL_MM, values, unit) for values in bare_numbers]
        if not all(lengths_mm) or lengths_mm in outcomes:
            continue

        outcomes.append(lengths_mm)
        units.append(unit)
        if max(lengths_mm) < 1000 and Unit.METRE not in units:
            units.append(Unit.METRE)  # “45, 60”: stubs in cm, or girders in m?

    return units


def _imperial_units(values: list[Decimal], metric: list[Unit]) -> list[Unit]:
    """Feet or inches, where the numbers look as much like them as like the metric unit."""
    if metric == [Unit.METRE]:
        are_quarters = all(value * 4 % 1 == 0 for value in values)
        if min(values) >= 8 or (are_quarters and max(values) >= 6):
            return [Unit.FOOT]

    if metric == [Unit.CENTIMETRE]:
        are_half_feet = all(value % 6 == 0 for value in values)
        are_tens = all(value % 10 == 0 for value in values)
        if are_half_feet and not are_tens:
            return [Unit.INCH]

    return []


@lru_cache(maxsize=4096)
def _measure(cell: Cell) -> _Measure:
    if not isinstance(cell, str):
        return _Measure(_values(cell))
    text = fold(cell).strip()

    match = _WITH_UNIT.fullmatch(text)
    if match and _values(match["number"]):
        unit = unit_named(match["unit"])
        if unit is None:  # such as “12 kg”
            return _Measure(frozenset())
        return _Measure(_values(match["number"]), unit)

    match = _METRES_AND_CENTIMETRES.fullmatch(text)
    if match:
        metres = Decimal(f"{match['m']}.{match['cm']}")
        return _Measure(frozenset({metres}), Unit.METRE)

    match = _FEET_AND_INCHES.fullmatch(text)
    if match and (match["feet"] or match["inch_sign"]):
        return _Measure(_inches(match), Unit.INCH)
    if match and match["denominator"]:  # “8 1/2”, in the unit of its column
        return _Measure(_inches(match))

    return _Measure(_values(text))


def _values(cell: Cell) -> frozenset[Decimal]:
    return frozenset(values_by_mark(cell).values())


def _inches(match: re.Match[str]) -> frozenset[Decimal]:
    feet = int(match["feet"] or 0)
    fraction = Decimal(match["numerator"] or 0) / Decimal(match["denominator"] or 1)
    written_inches = match["inches"] or "0"
    inches = Decimal(written_inches.replace(",", ".")) + fraction

    if fraction >= 1 or (match["feet"] and inches >= 12):  # 8' 21/2" has lost a space
        return frozenset()
    return frozenset({12 * feet + inches})


def _length_within(bounds_mm: range, values: Iterable[Decimal], unit: Unit) -> int:
    """The value that is a length within these bounds, in millimetres, or 0."""
    for value in values:
        exact_mm = value * _MILLIMETRES[unit]
        length_mm = int(exact_mm.to_integral(ROUND_HALF_UP))
        if length_mm in bounds_mm:
            return length_mm
    return 0
