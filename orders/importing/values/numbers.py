"""Read numbers as people write them, and from those, quantities and order numbers."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from orders.importing.cells import BadCell, Cell, displayed, fold, is_formatted
from planner.common.quantities import MAX_QUANTITY


def _number_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    grouped_digits = rf"[1-9]\d{{0,2}} (?: [{thousands_mark} ] \d{{3}} )+"
    return re.compile(
        rf"""
        (?=.*\d)    # every part is optional, but one must have a digit
        (?P<whole> [+-]? (?: {grouped_digits} | \d* ) )
        (?: [{decimal_mark}] (?P<decimals>\d*) )?
        (?P<exponent> e[+-]?\d\d? )?
        """,
        re.ASCII | re.VERBOSE,
    )


_NUMBER_BY_MARK = {
    ".": _number_pattern(decimal_mark=".", thousands_mark=","),
    ",": _number_pattern(decimal_mark=",", thousands_mark="."),
}
_PIECES = re.compile(
    r"""
      ^[x×] [ ]?                          # “x4”
    | [ ]? \(?                            # “4 pcs”, “4 (un)”
      (?: [x×] | pca? | piece | peca | pza? | pieza | ea | each | u | u[nd][a-z]* | nos? | nr | off
        | beam | joist | bar | item | viga | vigota | vigueta | barra )
      \.? (?: e?s | [ ]?\(e?s\) | /s )? \.? \)? $    # “12 Peça(s)”
    """,
    re.VERBOSE,
)
_SCIENTIFIC = re.compile(r"(?P<first>[1-9])[.,](?P<rest>\d+)E\+(?P<exponent>\d\d)")
_ROUNDED = re.compile(r"[1-9](?:[.,]\d+)?E\+\d\d")
_WITH_MARKS = re.compile(r"[1-9]\d*[., ][\d., ]+")


@lru_cache(maxsize=4096)
def values_by_mark(cell: Cell) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that makes sense of it: “1.200” has two."""
    if isinstance(cell, Decimal):
        return dict.fromkeys(_NUMBER_BY_MARK, cell) if cell.is_finite() else {}

    text = fold(str(cell))
    values = {}
    for mark, pattern in _NUMBER_BY_MARK.items():
        if match := pattern.fullmatch(text):
            whole = re.sub("[^-0-9]", "", match["whole"])
            decimals = match["decimals"] or "0"
            exponent = match["exponent"] or ""
            values[mark] = Decimal(f"{whole}.{decimals}{exponent}")
    return values


def rough_value(cell: Cell) -> Decimal:
    """A value to compare columns by before their decimal mark is known, or 0."""
    return min(values_by_mark(cell).values(), default=Decimal(0))


def rough_quantity(cell: Cell) -> Decimal:
    """The same for a quantity, which may be written as “4 pcs”."""
    return rough_value(_without_pieces(cell))


def is_no_beams(cell: Cell) -> bool:
    """Whether a quantity is 0."""
    return set(values_by_mark(_without_pieces(cell)).values()) == {0}


def read_quantity(cell: Cell, decimal_mark: str | None, least: int = 1) -> int:
    if cell == "":
        raise BadCell(_("the quantity is missing."))

    by_mark = values_by_mark(_without_pieces(cell))
    values = set(by_mark.values())
    if decimal_mark and decimal_mark in by_mark:
        values = {by_mark[decimal_mark]}
    whole = _whole_numbers(values)

    if not values:
        cause = _("the quantity “%(cell)s” is not a number.")
    elif not whole:
        cause = _("the quantity “%(cell)s” is not a whole number of beams.")
    elif len(whole) > 1:
        cause = _("the quantity “%(cell)s” can be read two ways. Write it without a mark.")
    elif not least <= whole[0] <= MAX_QUANTITY:
        cause = _("the quantity “%(cell)s” is not between %(least)d and %(most)d.")
    else:
        return whole[0]
    raise BadCell(cause, cell=cell, least=least, most=MAX_QUANTITY)


def read_order_number(cell: Cell) -> str:
    """Undo the formatting that made order 1041 into “1,041”, “1041.0” or “1.041E+03”."""
    text = displayed(cell)
    if is_formatted(cell):
        return text
    if text.isdecimal():
        text = fold(text)

    scientific = _SCIENTIFIC.fullmatch(text)
    if scientific and len(scientific["rest"]) == int(scientific["exponent"]):  # no digit is lost
        return scientific["first"] + scientific["rest"]

    if _WITH_MARKS.fullmatch(text):
        whole = _whole_numbers(values_by_mark(text).values())
        if whole:
            return str(max(whole))

    return text


def has_lost_digits(order_number: str) -> bool:
    """A spreadsheet saves a long number as “4.5E+11”, and so several orders may become one."""
    return bool(_ROUNDED.fullmatch(order_number))


def _without_pieces(cell: Cell) -> Cell:
    return _PIECES.sub("", fold(cell)) if isinstance(cell, str) else cell


def _whole_numbers(values: Iterable[Decimal]) -> list[int]:
    return [int(value) for value in values if value == int(value)]
