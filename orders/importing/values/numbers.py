"""Numbers as people write them, and the two columns that hold whole ones."""

import re
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from orders.importing.cells import BadCell, Cell, fold
from planner.common.quantities import MAX_QUANTITY

# For each decimal mark, a number that uses it. Thousands may be grouped by the other mark.
_SPELLINGS = {
    mark: re.compile(
        rf"(?=.*\d)([+-]?(?:[1-9]\d{{0,2}}(?:[{other} ]\d{{3}})+|\d*))"
        rf"(?:[{mark}](\d*))?(e[+-]?\d\d?)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PIECES = re.compile(r"^[x×] ?| ?([x×]|pcs?|pieces?|pecas?|pzas?|pzs?|piezas?|ea|u[nd][a-z]*)\.?$")


@lru_cache(maxsize=4096)
def readings(cell: Cell) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that makes sense of it: “1.200” has two."""
    if isinstance(cell, Decimal):
        return dict.fromkeys(_SPELLINGS, cell) if cell.is_finite() else {}
    text = fold(str(cell))
    return {
        mark: Decimal(f"{re.sub('[^-0-9]', '', match[1])}.{match[2] or 0}{match[3] or ''}")
        for mark, spelling in _SPELLINGS.items()
        if (match := spelling.fullmatch(text))
    }


def rough_value(cell: Cell) -> Decimal:
    """A value to compare columns by before their decimal mark is known, or 0."""
    return min(readings(cell).values(), default=Decimal(0))


def read_quantity(cell: Cell, mark: str | None) -> int:
    if cell == "":
        raise BadCell(_("the quantity is missing."))
    found = readings(_PIECES.sub("", fold(cell)) if isinstance(cell, str) else cell)
    values = {found[mark]} if mark and mark in found else set(found.values())
    whole = sorted(int(value) for value in values if value == int(value))
    if not values:
        cause = _("the quantity “%(cell)s” is not a number.")
    elif not whole:
        cause = _("the quantity “%(cell)s” is not a whole number of beams.")
    elif len(whole) > 1:
        cause = _("the quantity “%(cell)s” can be read two ways. Write it without a mark.")
    elif not 1 <= whole[0] <= MAX_QUANTITY:
        cause = _("the quantity “%(cell)s” is not between 1 and %(most)d.")
    else:
        return whole[0]
    raise BadCell(cause % {"cell": cell, "most": MAX_QUANTITY})


def read_order_number(cell: Cell) -> str:
    """An order number, less the formatting that made 1041 into “1,041” or “1041.0”."""
    text = fold(cell) if isinstance(cell, str) and cell.isdecimal() else str(cell)
    power = re.fullmatch(r"([1-9])[.,](\d+)E\+(\d\d)", text)
    if power and len(power[2]) == int(power[3]):  # “1.041E+03”, with no digit rounded away
        return power[1] + power[2]
    if re.fullmatch(r"[1-9]\d*[., ][\d., ]+", text):
        whole = [int(value) for value in readings(text).values() if value == int(value)]
        return str(max(whole, default=text))
    return text
