"""Which lines a caption speaks for: those below it or, as a footer, those above."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from django.utils.translation import gettext as _

from orders.importing.cells import Cell, fold, has_digit
from orders.importing.results import Line, Reading
from orders.importing.tables.captions import Caption
from orders.importing.tables.vocabulary import Field
from orders.importing.values.dates import resembles_date
from orders.importing.values.numbers import read_order_number
from planner.common.names import name_key

_TRUSS, _SLAB = "tr", "l"  # the letters of “TR 08645” and of “L2”, for laje or losa

Standing = dict[Field, Caption]  # those in force, in the order in which they first came


@dataclass
class Block:
    """Lines with no caption between them, and the captions since the lines before."""

    captions: list[Caption] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def apply_captions(runs: list[Block], reading: Reading) -> None:
    """Give the lines of one sheet what their own cells lack. The last run has no lines."""
    always_below = {c.field for c in runs[-1].captions} - {c.field for c in runs[0].captions}
    slabs = {_SLAB} | {_letters(c.value) for c in runs[0].captions if not c.label}
    standing: Standing = {}
    order: list[Line] = []  # the lines so far of the order in hand
    for run in runs:
        footers = _footers(run, standing, always_below, order[-1]) if order else []
        for caption in footers:
            _close(order, caption, reading)
        headings = _without_rivals([c for c in run.captions if c not in footers], reading)
        if any(_opens_order(c, standing) for c in headings) or any(map(_names_order, footers)):
            order = []
        standing = _outlasting(standing, headings)
        for caption in headings:
            if caption.field is not Field.SECTION or _is_section(caption, standing, run):
                standing[caption.field] = caption
        for caption in headings:
            if not caption.label and _letters(caption.value) not in slabs:
                _doubt_heading(caption, standing, run, reading)
        for caption in standing.values():
            _give(run.lines, caption)
        order += run.lines


def differ(one: Cell, other: Cell) -> bool:
    return one != other and name_key(read_order_number(one)) != name_key(read_order_number(other))


def _names_order(caption: Caption) -> bool:
    return caption.field in (Field.ORDER, Field.CUSTOMER)


def _opens_order(caption: Caption, standing: Standing) -> bool:
    before = standing.get(caption.field, caption)
    return _names_order(caption) and differ(caption.value, before.value)


def _footers(run: Block, standing: Standing, always_below: set[Field], last: Line) -> list[Caption]:
    between = list(takewhile(lambda each: not _opens_order(each, standing), run.captions))
    next_order = run.captions[len(between) :]

    def is_footer(caption: Caption) -> bool:
        # Without a colon, “Customer” at the foot of a form is where to sign.
        if caption.field is not Field.DUE and not caption.label.endswith(":"):
            return False
        if not run.lines or caption.field in always_below:
            return True
        if caption.field is not Field.DUE or Field.DUE in last.cells or not next_order:
            return False
        row = caption.place.row
        is_repeated = any(each.field is Field.DUE for each in next_order)
        return is_repeated or row - last.place.row <= next_order[0].place.row - row

    return list(filter(is_footer, between))


def _close(order: list[Line], footer: Caption, reading: Reading) -> None:
    _give(list(takewhile(lambda line: footer.field not in line.cells, reversed(order))), footer)
    due = order[-1].cells.get(Field.DUE, "")
    is_firm = footer.field is Field.DUE and resembles_date(footer.value) and not footer.is_vague
    if is_firm and differ(due, footer.value):
        cause = _("the due date “%(cell)s” is left out, as the lines above have “%(other)s”.")
        reading.doubt(cause % {"cell": footer.value, "other": due}, footer.place)


def _without_rivals(headings: list[Caption], reading: Reading) -> list[Caption]:
    """Of “Order: 5” and “PO: 9” side by side, the first that leaves no doubt."""
    best: dict[Field, Caption] = {}
    for caption in sorted(
        headings, key=lambda c: (c.field is Field.DUE and not has_digit(c.value), c.is_vague)
    ):
        best.setdefault(caption.field, caption)
    kept = []
    for caption in headings:
        if caption.field is Field.SECTION or fold(caption.label) == fold(best[caption.field].label):
            kept.append(caption)
        elif has_digit(caption.value) or caption.field is Field.CUSTOMER:
            note = _("%(place)s: “%(label)s %(value)s” was left out.")
            reading.notes.append(note % vars(caption))
    return kept


def _outlasting(standing: Standing, headings: list[Caption]) -> Standing:
    """A new order or customer ends what was said under the last one, as in an outline."""
    names = list(standing)
    ended: set[Field] = set()
    for caption in headings:
        if _opens_order(caption, standing):
            ended.update(names[names.index(caption.field) + 1 :], [Field.ORDER])
    restated = {caption.field for caption in headings if _names_order(caption)} | {Field.CUSTOMER}
    return {name: each for name, each in standing.items() if name not in ended - restated}


def _is_section(caption: Caption, standing: Standing, run: Block) -> bool:
    before = standing.get(Field.SECTION)
    if not caption.label:
        return _letters(caption.value) in (_TRUSS, before and _letters(before.value))
    if caption.is_vague and before and not before.is_vague:
        return has_digit(caption.value) and before not in run.captions
    return True


def _doubt_heading(caption: Caption, standing: Standing, run: Block, reading: Reading) -> None:
    section = standing.get(Field.SECTION)
    is_needed = any(Field.SECTION not in line.cells for line in run.lines)
    if section and is_needed and section not in run.captions:
        cause = _(
            "“%(cell)s” is left out, and the lines below it stay %(section)s. "
            "If it is their section, write “Section: %(cell)s”."
        )
        reading.doubt(cause % {"cell": caption.value, "section": section.value}, caption.place)


def _give(lines: list[Line], caption: Caption) -> None:
    for line in lines:
        if caption.field not in line.cells and caption.value != "":
            line.cells[caption.field] = caption.value
            line.origins[caption.field] = caption.place


def _letters(code: Cell) -> str:
    return re.split("[^a-z]", fold(str(code)))[0]
