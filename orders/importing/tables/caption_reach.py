"""Decide which lines a caption applies to: as a heading those below it, as a footer those above."""

from dataclasses import dataclass, field
from itertools import takewhile

from django.utils.translation import gettext as _

from orders.importing.cells import Cause, Cell, displayed, fold, has_digit
from orders.importing.results import Line, Reading
from orders.importing.tables.captions import Caption
from orders.importing.tables.vocabulary import Field
from orders.importing.values.dates import resembles_date
from orders.importing.values.numbers import read_order_number
from planner.common.names import name_key

_SLAB_LETTERS = "l"  # of “L2”, for laje or losa

InForce = dict[Field, Caption]  # the headings that apply, in the order in which they first came


@dataclass
class Block:
    """Lines with no caption between them, and the captions since the lines before."""

    captions: list[Caption] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def apply_captions(blocks: list[Block], reading: Reading) -> None:
    """Give the lines of one sheet what their own cells lack."""
    at_top = blocks[0].captions
    at_bottom = [] if blocks[-1].lines else blocks[-1].captions
    footer_fields = {each.field for each in at_bottom} - {each.field for each in at_top}
    slab_letters = {_SLAB_LETTERS} | {each.letters for each in at_top if not each.label}

    in_force: InForce = {}
    order_lines: list[Line] = []  # so far, of the order in hand
    for block in blocks:
        footers = []
        if order_lines:
            footers = _footers(block, in_force, footer_fields, last_line=order_lines[-1])
        for footer in footers:
            _apply_footer(footer, order_lines, reading)

        headings = [caption for caption in block.captions if caption not in footers]
        headings = _without_rivals(headings, reading)

        closes_order = any(footer.names_order for footer in footers)
        opens_order = any(_opens_order(heading, in_force) for heading in headings)
        if closes_order or opens_order:
            order_lines = []
        order_lines += block.lines

        in_force = _still_in_force(in_force, headings)
        for heading in headings:
            if heading.field is not Field.SECTION or _is_section(heading, in_force, block):
                in_force[heading.field] = heading

        for heading in headings:
            if not heading.label and heading.letters not in slab_letters:
                _doubt_unused_code(heading, in_force, block, reading)

        for heading in in_force.values():
            _fill_in(block.lines, heading)


def differ(one: Cell, other: Cell) -> bool:
    """Whether two names or numbers differ in more than their spelling."""
    if displayed(one) == displayed(other):
        return False
    return name_key(read_order_number(one)) != name_key(read_order_number(other))


def _opens_order(caption: Caption, in_force: InForce) -> bool:
    if not caption.names_order or caption.field not in in_force:
        return False
    return differ(caption.value, in_force[caption.field].value)


def _footers(
    block: Block, in_force: InForce, footer_fields: set[Field], last_line: Line
) -> list[Caption]:
    """The block's captions that belong to the lines above it."""
    undecided = list(takewhile(lambda each: not _opens_order(each, in_force), block.captions))
    of_next_order = block.captions[len(undecided) :]

    def is_footer(caption: Caption) -> bool:
        # Without a colon, “Customer” at the foot of a page is where to sign.
        if caption.field is not Field.DUE and not caption.label.endswith(":"):
            return False
        if not block.lines or caption.field in footer_fields:
            return True
        if caption.field is not Field.DUE or Field.DUE in last_line.cells or not of_next_order:
            return False

        # A due date between two orders goes to the one that lacks it, or else to the nearer.
        if any(each.field is Field.DUE for each in of_next_order):
            return True
        rows_from_last = caption.place.row - last_line.place.row
        rows_to_next = of_next_order[0].place.row - caption.place.row
        return rows_from_last <= rows_to_next

    return [caption for caption in undecided if is_footer(caption)]


def _apply_footer(footer: Caption, order_lines: list[Line], reading: Reading) -> None:
    lacking = takewhile(lambda line: footer.field not in line.cells, reversed(order_lines))
    _fill_in(list(lacking), footer)

    due = order_lines[-1].cells.get(Field.DUE, "")
    is_due_date = footer.field is Field.DUE and resembles_date(footer.value) and not footer.is_vague
    if is_due_date and differ(str(due), str(footer.value)):
        cause = _("the due date “%(cell)s” is left out, as the lines above have “%(other)s”.")
        reading.doubt(Cause(cause, cell=footer.value, other=due), footer.place)


def _without_rivals(headings: list[Caption], reading: Reading) -> list[Caption]:
    """Of “Order: 5” and “PO: 9” side by side, keep the first that leaves no doubt."""

    def weakness(caption: Caption) -> tuple[bool, bool]:
        is_undated = caption.field is Field.DUE and not has_digit(caption.value)
        return is_undated, caption.is_vague

    best_labels: dict[Field, str] = {}
    for caption in sorted(headings, key=weakness):
        best_labels.setdefault(caption.field, fold(caption.label))

    kept = []
    for caption in headings:
        if caption.field is Field.SECTION or fold(caption.label) == best_labels[caption.field]:
            kept.append(caption)
        elif has_digit(caption.value) or caption.field is Field.CUSTOMER:
            note = _("“%(label)s %(value)s” was left out.")
            reading.remark(Cause(note, label=caption.label, value=caption.value), caption.place)

    return kept


def _still_in_force(in_force: InForce, headings: list[Caption]) -> InForce:
    """A new order or customer ends what was said under the last one, as in an outline."""
    outline = list(in_force)
    ended: set[Field] = set()
    for heading in headings:
        if _opens_order(heading, in_force):
            level = outline.index(heading.field)
            ended.update(outline[level + 1 :])
            ended.update((Field.ORDER, Field.REFERENCE))

    # A restated field keeps its place in the outline, and a customer holds until the next.
    ended -= {heading.field for heading in headings if heading.names_order}
    ended.discard(Field.CUSTOMER)

    return {name: caption for name, caption in in_force.items() if name not in ended}


def _is_section(caption: Caption, in_force: InForce, block: Block) -> bool:
    """Whether what may be a section is one, and not the name or kind of a slab."""
    before = in_force.get(Field.SECTION)

    if not caption.label:
        is_like_before = before is not None and caption.letters == before.letters
        return caption.is_sure or is_like_before

    if caption.is_vague and before and not before.is_vague:
        return has_digit(caption.value) and before not in block.captions
    return True


def _doubt_unused_code(code: Caption, in_force: InForce, block: Block, reading: Reading) -> None:
    """Ask where lines keep an earlier section, though the code above them may be their own."""
    section = in_force.get(Field.SECTION)
    if not section or section in block.captions:
        return

    if any(Field.SECTION not in line.cells for line in block.lines):
        cause = _(
            "“%(cell)s” is left out, and the lines below it stay %(section)s. "
            "If it is their section, write “Section: %(cell)s”."
        )
        reading.doubt(Cause(cause, cell=code.value, section=section.value), code.place)


def _fill_in(lines: list[Line], caption: Caption) -> None:
    if caption.value == "":
        return

    for line in lines:
        if caption.field not in line.cells:
            line.cells[caption.field] = caption.value
            line.origins[caption.field] = caption.place
