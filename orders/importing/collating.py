"""Lines into orders: one spelling for each name, one customer and due date for each order."""

from collections import defaultdict
from datetime import date
from functools import cache

from django.utils.translation import gettext as _

from orders.importing.reading import Choices, Line, Reading
from orders.importing.vocabulary import Field
from orders.names import name_key


def collate(reading: Reading, choices: Choices) -> None:
    for name in (Field.ORDER, Field.CUSTOMER, Field.SECTION):
        _spell_alike(reading.lines, name)
    _supply(reading, choices, Field.ORDER)
    orders: dict[object, list[Line]] = defaultdict(list)
    for line in reading.lines:
        orders[line.order or (line.place.sheet, line.customer, line.due)].append(line)
    reading.orders = list(orders.values())
    for lines in reading.orders:
        _agree(reading, lines, Field.CUSTOMER)
        _agree(reading, lines, Field.DUE)
        if not choices.again:
            _refuse_copied_sheet(reading, lines)
    for name in (Field.CUSTOMER, Field.DUE, Field.SECTION):
        _supply(reading, choices, name)


def _spell_alike(lines: list[Line], name: Field) -> None:
    """The first spelling wins: “tr08645” becomes the “TR 08645” of an earlier row."""
    first: dict[str, str] = {}
    spelling = cache(lambda text: first.setdefault(name_key(text), text))
    for line in lines:
        setattr(line, name, spelling(getattr(line, name)))


def _agree(reading: Reading, lines: list[Line], name: Field) -> None:
    first = next((line for line in lines if getattr(line, name)), lines[0])
    value = getattr(first, name)
    for line in lines:
        if (own := getattr(line, name)) and own != value:
            cause = _("“%(field)s” is %(own)s, but row %(row)d has %(value)s for order %(order)s.")
            about = {"own": own, "row": first.place.row, "value": value, "order": line.order}
            reading.refuse(cause % {"field": name.label, **about}, line.place)
        setattr(line, name, value)


def _supply(reading: Reading, choices: Choices, name: Field) -> None:
    """Fill the gaps with the planner's value. Without one, a gap among filled rows is an error."""
    gaps = [line for line in reading.lines if not getattr(line, name)]
    if gaps:
        reading.lacking.add(name)
    if value := choices.supplied.get(name):
        for line in gaps:
            setattr(line, name, value if isinstance(value, date) else str(value))
    elif name is not Field.DUE and len(gaps) < len(reading.lines):
        for line in gaps:
            if name not in line.cells:  # or it is there but bad, and already named
                reading.refuse(
                    _("“%(field)s” is missing.") % {"field": name.label}, line.place, name
                )


def _refuse_copied_sheet(reading: Reading, lines: list[Line]) -> None:
    by_sheet: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        by_sheet[line.place.sheet].append(line)
    seen: dict[object, str] = {}
    for sheet, part in by_sheet.items():
        beams = tuple((line.section, line.length_mm, line.quantity, line.mark) for line in part)
        if seen.setdefault(beams, sheet) != sheet:
            cause = _("order %(order)s has the same lines as on sheet “%(sheet)s”. Is it a copy?")
            about = {"order": part[0].order, "sheet": seen[beams]}
            reading.refuse(cause % about, part[0].place, "again")
