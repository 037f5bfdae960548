"""Lengths in any unit to whole millimetres."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from orders.importing.cells import BadCell, Cell, fold
from orders.importing.values.numbers import readings


class Unit(TextChoices):
    METRE = "m", gettext_lazy("metres")
    CENTIMETRE = "cm", gettext_lazy("centimetres")
    MILLIMETRE = "mm", gettext_lazy("millimetres")
    FOOT = "ft", gettext_lazy("feet")
    INCH = "in", gettext_lazy("inches")


class UnitUnknown(Exception):
    """A bare number in a column whose unit is still to be asked."""


_MILLIMETRES = dict(zip(Unit, map(Decimal, ("1000", "10", "1", "304.8", "25.4")), strict=True))
_NAMES = {
    Unit.METRE: re.compile(r"m|ml|mts?|mtrs?|met(re|er|ro)s?"),
    Unit.CENTIMETRE: re.compile(r"cms?|centimet(re|er|ro)s?"),
    Unit.MILLIMETRE: re.compile(r"mms?|mill?imet(re|er|ro)s?"),
    Unit.FOOT: re.compile(r"'|ft|lf|lft|feet|foot|pes|pies"),
    Unit.INCH: re.compile(r"\"|''|in|inch(es)?|pol(egadas?)?|pulg(adas?)?"),
}

# The ends are less than a thousandfold apart, so in a given unit “2.350” has one reading at most.
_POSSIBLE_MM = range(100, 100_000)
# Narrower, because it settles a unit that nobody stated.
_USUAL_MM = range(200, 40_001)

_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+|'|''|\")\.?")
_FEET_AND_INCHES = re.compile(
    r"""(?: (?P<feet>\d{1,3}) [ ]? (?:'(?!')|ft\.?|feet|foot) [ -]* )?
        (?P<inches>\d{1,4}(?:[.,]\d{1,4})?(?![\d/]))? [ -]*
        (?: (?P<above>\d\d?) / (?P<below>[1-9]\d?) )? [ ]?
        (?P<sign>"|''|in\.?|inch|inches)?""",
    re.VERBOSE,
)


def unit_named(word: str) -> Unit | None:
    """The unit that a folded word names."""
    return next((unit for unit, name in _NAMES.items() if name.fullmatch(word)), None)


def is_measure(cell: Cell) -> bool:
    """Whether it is a number, with or without a unit of length."""
    return bool(_measure(cell)[0])


def read_length(cell: Cell, unit: Unit | None) -> int:
    """Millimetres. `unit` is for a bare number: a cell that names its own is believed."""
    if cell == "":
        raise BadCell(_("the length is missing."))
    values, own_unit = _measure(cell)
    if not values:
        raise BadCell(_("the length “%(cell)s” is not a number.") % {"cell": cell})
    unit = own_unit or unit
    if unit is None:
        raise UnitUnknown
    if length := _within(_POSSIBLE_MM, values, unit):
        return length
    raise BadCell(
        _("the length “%(cell)s”, read in %(unit)s, is not between 0.1 m and 100 m.")
        % {"cell": cell, "unit": unit.label}
    )


def fitting_units(cells: Iterable[Cell], may_be_imperial: bool = False) -> list[Unit]:
    """The units in which all the bare numbers are usual beams.

    Units that give the same lengths, as m and mm do for “2.350”, count once.
    """
    measures = [_measure(cell) for cell in set(cells)]
    bare = [values for values, unit in measures if values and not unit]
    if not bare:
        return []
    named = {unit for values, unit in measures if values and unit}
    outcomes: dict[tuple[int, ...], Unit] = {}
    for unit in (Unit.METRE, Unit.CENTIMETRE, Unit.MILLIMETRE):
        lengths = tuple(_within(_USUAL_MM, values, unit) for values in bare)
        if all(lengths):
            outcomes.setdefault(lengths, unit)
        if all(lengths) and max(lengths) < 1000:  # “45, 60”: stubs in cm, or girders in m?
            outcomes[()] = Unit.METRE
    fitting = list(dict.fromkeys(outcomes.values()))
    if may_be_imperial and not named:
        fitting += _imperial_units([min(values) for values in bare], fitting)
    # A bare 14 among cells in feet is not 14 m.
    return [] if named and named.isdisjoint(fitting) else fitting


def _imperial_units(values: list[Decimal], metric: list[Unit]) -> list[Unit]:
    """Feet or inches, where the numbers look as much like them as like the metric unit."""
    if metric == [Unit.METRE]:
        are_quarters = all(value * 4 % 1 == 0 for value in values)
        return [Unit.FOOT] if min(values) >= 8 or (are_quarters and max(values) >= 6) else []
    are_half_feet = all(value % 6 == 0 for value in values) and any(v % 10 for v in values)
    return [Unit.INCH] if metric == [Unit.CENTIMETRE] and are_half_feet else []


def decimal_mark(cells: Iterable[Cell], unit: Unit) -> str | None:
    """The decimal mark that these lengths give away: “2,350” metres has a decimal comma."""
    marks: set[str] = set()
    for cell in set(cells):
        found = readings(cell)
        possible = [mark for mark in found if _within(_POSSIBLE_MM, [found[mark]], unit)]
        if len(possible) == 1:
            marks.update(possible)
    return marks.pop() if len(marks) == 1 else None


@lru_cache(maxsize=4096)
def _measure(cell: Cell) -> tuple[frozenset[Decimal], Unit | None]:
    """The values that a cell may stand for, and the unit it names."""
    if not isinstance(cell, str):
        return frozenset(readings(cell).values()), None
    text = fold(cell).strip()
    if (match := _WITH_UNIT.fullmatch(text)) and (found := readings(match[1])):
        unit = unit_named(match[2])
        return frozenset(found.values() if unit else ()), unit
    if match := re.fullmatch(r"(\d+) ?m ?(\d\d)(?: ?cm)?", text):  # 2m35
        return frozenset({Decimal(f"{match[1]}.{match[2]}")}), Unit.METRE
    match = _FEET_AND_INCHES.fullmatch(text)
    if match and any(match.group("feet", "below", "sign")):
        return _feet_and_inches(match), Unit.INCH if match["feet"] or match["sign"] else None
    return frozenset(readings(text).values()), None


def _feet_and_inches(match: re.Match[str]) -> frozenset[Decimal]:
    fraction = Decimal(match["above"] or 0) / Decimal(match["below"] or 1)
    inches = Decimal((match["inches"] or "0").replace(",", ".")) + fraction
    if fraction >= 1 or (match["feet"] and inches >= 12):  # 8' 21/2" has lost a space
        return frozenset()
    return frozenset({12 * int(match["feet"] or 0) + inches})


def _within(bounds: range, values: Iterable[Decimal], unit: Unit) -> int:
    """The value that is a length within these bounds, in millimetres, or 0."""
    lengths = (int((each * _MILLIMETRES[unit]).to_integral(ROUND_HALF_UP)) for each in values)
    return next((length for length in lengths if length in bounds), 0)
