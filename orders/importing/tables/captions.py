"""Read captions such as “Customer: Obras Peña”, which give a field to the lines around them."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from orders.importing.cells import Cell, Place, fold, is_error
from orders.importing.tables.detection import Row
from orders.importing.tables.headers import field_named, ideas_in
from orders.importing.tables.vocabulary import FILLER, OF_THE_ORDER, UNKNOWN, Field
from orders.importing.values.dates import means_no_date, resembles_date

_CAPTIONED = OF_THE_ORDER | {Field.SECTION}
_IDEAS_OF_SECTION = {"section", "type", "beam", "beams", FILLER}
_MOST_LABEL_WORDS = 4
_TRUSS_LETTERS = "tr"  # of “TR 08645”

_COLON = re.compile(r"(?<!\d) ?: ?")  # not that of 14:00
_TITLE_BREAK = re.compile(" [-–|] ")
_HEADING_BREAK = re.compile(r" [-–/] |[()\t]")
_WITHOUT_COLON = re.compile(r"(?P<label>\D+?) #?(?P<value>\S*\d\S*)(?P<rest> .+)?")  # Order #7
_CODE = re.compile(
    r"""
    (?: (?P<label>\D+) [ ] )??                                # “Vigotas”
    (?P<code> (?P<letters>[a-z]{1,3}) [ -]? \d [\w./-]* )     # “H12”, “TR 12645”
    :?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PAYMENT = re.compile(r"venc|vto|p[lr]azo:?$")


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

    @property
    def letters(self) -> str:
        """Those that its value begins with, as a code does."""
        return re.split("[^a-z]", fold(str(self.value)))[0]

    @property
    def is_sure(self) -> bool:
        """Without a label, a code other than a truss's may as well name a slab."""
        return bool(self.label) or self.letters == _TRUSS_LETTERS

    @property
    def names_order(self) -> bool:
        """Whether it tells one order from another."""
        return self.field in (Field.ORDER, Field.CUSTOMER)


def captions_in(row: Row) -> list[Caption]:
    captions = []
    for label, value in _labelled_values(row):
        name = field_named(label)
        if name in _CAPTIONED and _is_value_of(name, value):
            captions.append(Caption(name, value, row.place, label))
    return captions


def section_codes(cells: Sequence[Cell], place: Place) -> list[Caption]:
    """The codes in a heading, which may be sections: “TR 12645”, “L2 - Vigotas H12”."""
    heading = "\t".join(map(str, cells))

    captions = []
    for piece in _HEADING_BREAK.split(heading):
        match = _CODE.fullmatch(piece.strip())
        if not match:
            continue

        # Not “PO 7” or “Ref 2”, though “L”, “Q” and “F” are short for headers too.
        letters = match["letters"]
        if len(letters) > 1 and ideas_in(fold(letters)) != {UNKNOWN}:
            continue

        label = match["label"] or ""
        if ideas_in(fold(label)) <= _IDEAS_OF_SECTION:
            captions.append(Caption(Field.SECTION, match["code"], place, label))

    return captions


def codes_in(row: Row) -> list[Caption]:
    return section_codes(row.filled, row.place)


def is_labelled(row: Row) -> bool:
    """Whether it begins as “Note: | deliver early” and “Order | 1042” do."""
    first = str(row.filled[0])
    label = _COLON.split(first)[0]
    return first.endswith(":") or field_named(label) in _CAPTIONED


def _is_value_of(name: Field, value: Cell) -> bool:
    if is_error(value):  # kept, to be refused with its cause
        return True
    if name is Field.DUE:  # “Delivery:” is as often an address
        return resembles_date(value) or means_no_date(value)
    return any(character.isalnum() for character in str(value))


def _labelled_values(row: Row) -> Iterator[tuple[str, Cell]]:
    pieces: deque[Cell] = deque()
    for cell in row.filled:
        pieces += _split_at_labels(cell)

    while pieces:
        text = str(pieces.popleft())
        if not _is_label(text):
            yield from _value_without_colon(text)
        elif pieces and not _is_label(str(pieces[0])):
            yield text, pieces.popleft()
        else:
            yield text, ""


def _is_label(text: str) -> bool:
    return text.endswith(":") or field_named(text) is not None


def _value_without_colon(text: str) -> Iterator[tuple[str, Cell]]:
    """The label and value of “Order 1042” or “Due 22 Jan 2027”, if the text is such."""
    match = _WITHOUT_COLON.fullmatch(text)
    if not match:
        return

    label = match["label"]
    rest = match["rest"] or ""
    is_title = fold(label) in ("orders", "pedidos")  # “Orders 2027”
    ends_at_value = not rest or rest.startswith((" - ", " – "))

    if field_named(label) is Field.DUE:
        yield label, match["value"] + rest
    elif ends_at_value and not is_title:
        yield label, match["value"]


def _split_at_labels(cell: Cell) -> list[Cell]:
    """Split “Order 7 - Customer: Peña Due date: 2027-01-22” into its labels and values."""
    if not isinstance(cell, str) or not _COLON.search(cell):
        return [cell]

    first, *between_colons, last = _COLON.split(cell)
    pieces = _TITLE_BREAK.split(first + ":")
    for text in between_colons:  # each holds one label's value, and then the next label
        words = text.split()
        cut = _start_of_label(words)
        value = " ".join(words[:cut]).strip(" -–|/,;")
        label = " ".join(words[cut:]) + ":"
        pieces += [value, label]
    pieces.append(last)

    return [piece for piece in pieces if piece]


def _start_of_label(words: list[str]) -> int:
    """Where the known words at the end begin. Failing that, the label is the last word."""
    last = len(words) - 1
    earliest = max(len(words) - _MOST_LABEL_WORDS, 1)

    for start in range(earliest, last):
        begins_with_idea = ideas_in(fold(words[start])) - {FILLER}
        label = " ".join(words[start:])
        if begins_with_idea and UNKNOWN not in ideas_in(fold(label)):
            return start

    return last
