"""Captions such as “Customer: Obras Peña”: what a row says about the lines around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from orders.importing.cells import Cell, Place, fold
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import field_named, ideas_in
from orders.importing.tables.vocabulary import OF_THE_ORDER, Field
from orders.importing.values.dates import means_no_date, resembles_date

_CAPTIONED = OF_THE_ORDER | {Field.SECTION}
_COLON = re.compile(r"(?<!\d) ?: ?")  # not that of 14:00
_WITHOUT_COLON = re.compile(r"(\D+?) #?(\S*\d\S*)( .+)?")
_CODE = re.compile(r"(?:(\D+) )??(([a-z]{1,3})[ -]?\d[\w./-]*):?", re.IGNORECASE)
_PAYMENT = re.compile(r"venc|vto|p[lr]azo:?$")
_LONGEST_LABEL = 4  # words


@dataclass(frozen=True)
class Caption:
    field: Field
    value: Cell
    place: Place
    label: str  # as written, and empty for a bare heading such as “TR 12645”

    @property
    def is_vague(self) -> bool:
        """A “Type” may be the kind of slab, and a “Prazo” that of the payment."""
        label = fold(self.label)
        return ideas_in(label) == {"type"} or bool(_PAYMENT.search(label))


def captions(row: Row) -> list[Caption]:
    found = []
    for label, value in _labelled_values(row):
        name = field_named(label)
        if name is Field.DUE:  # “Delivery:” is as often an address
            is_said = resembles_date(value) or means_no_date(value)
        else:
            is_said = any(map(str.isalnum, str(value)))
        if name and name in _CAPTIONED and is_said:
            found.append(Caption(name, value, row.place, label))
    return found


def code_headings(cells: Sequence[Cell], place: Place) -> list[Caption]:
    """The codes in a heading, which may be sections: “TR 12645”, “L2 - Vigotas H12”."""
    found = []
    for piece in re.split(r" [-–/] |[()\t]", "\t".join(map(str, cells))):
        match = _CODE.fullmatch(piece.strip())
        # Not “PO 7” or “Ref 2”, though “L”, “Q” and “F” are short for headers too.
        if match and (len(match[3]) == 1 or ideas_in(fold(match[3])) == {"?"}):
            label = match[1] or ""
            if ideas_in(fold(label)) <= {"section", "type", "beam", "beams", ""}:
                found.append(Caption(Field.SECTION, match[2], place, label))
    return found


def is_labelled(row: Row) -> bool:
    """Whether it begins as “Note: | deliver early” and “Order | 1042” do."""
    first = str(row.filled[0])
    return first.endswith(":") or field_named(_COLON.split(first)[0]) in _CAPTIONED


def _labelled_values(row: Row) -> Iterator[tuple[str, Cell]]:
    cells = [piece for cell in row.filled for piece in _pieces(cell)]
    while cells:
        text = str(cells.pop(0))
        if text.endswith(":") or field_named(text):
            has_value = cells and not str(cells[0]).endswith(":") and not field_named(str(cells[0]))
            yield text, cells.pop(0) if has_value else ""
        elif match := _WITHOUT_COLON.fullmatch(text):
            label, value, rest = match.groups("")
            if field_named(label) is Field.DUE:
                yield label, value + rest
            elif fold(label) in ("orders", "pedidos"):  # “Orders 2027” is a title
                continue
            elif not rest or rest.startswith((" - ", " – ")):
                yield label, value


def _pieces(cell: Cell) -> list[Cell]:
    """“Order 7 - Customer: Peña Due date: 2027-01-22” as if each label and value had a cell."""
    if not isinstance(cell, str) or not _COLON.search(cell):
        return [cell]
    first, *middle, last = _COLON.split(cell)
    pieces = re.split(" [-–|] ", first + ":")
    for text in middle:
        words = text.split()
        starts = range(max(len(words) - _LONGEST_LABEL, 1), len(words) - 1)
        cut = next((at for at in starts if _is_label(words[at:])), -1)
        pieces += [" ".join(words[:cut]).strip(" -–|/,;"), " ".join(words[cut:]) + ":"]
    return [piece for piece in (*pieces, last) if piece]


def _is_label(words: list[str]) -> bool:
    begins_with_idea = ideas_in(fold(words[0])) - {""}
    return bool(begins_with_idea) and "?" not in ideas_in(fold(" ".join(words)))
