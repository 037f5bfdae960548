"""Group lines into orders, with one spelling for each name and one customer and due date each."""

from collections import defaultdict
from datetime import date

from django.utils.translation import gettext as _

from orders.importing.cells import Cause
from orders.importing.field_lengths import MAX_LENGTHS
from orders.importing.results import Choices, Line, Reading
from orders.importing.tables.vocabulary import Field
from planner.common.names import name_key

CUSTOMER_IN_PREFIX = "{customer}"


def group_into_orders(reading: Reading, choices: Choices) -> None:
    """Fill in `reading.orders`, and the values that the planner supplied."""
    for name in (Field.ORDER, Field.CUSTOMER, Field.SECTION):
        _spell_alike(reading.lines, name)

    if choices.prefix:
        _prefix_numbers(reading, choices)
    fill_gaps(reading, choices, Field.ORDER)

    for lines in _split_by_order(reading.lines):
        _share_customer(reading, lines)
        for dated in _split_by_due_date(reading, choices, lines):
            _share_reference(reading, dated)
            if not choices.again:
                _refuse_copies(reading, dated)
            reading.orders.append(dated)

    for name in (Field.CUSTOMER, Field.REFERENCE, Field.DUE, Field.SECTION):
        fill_gaps(reading, choices, name)


def _spell_alike(lines: list[Line], name: Field) -> None:
    """The first spelling wins: “tr08645” becomes the “TR 08645” of an earlier row."""
    first_by_key: dict[str, str] = {}
    respelled: dict[str, str] = {}
    for line in lines:
        text = str(line.get(name))
        if text not in respelled:
            respelled[text] = first_by_key.setdefault(name_key(text), text)
        line.set(name, respelled[text])


def _prefix_numbers(reading: Reading, choices: Choices) -> None:
    """Customers number their orders each in their own way, and the book has each number once."""
    longest = MAX_LENGTHS[Field.ORDER]
    fixed_text = choices.prefix.replace(CUSTOMER_IN_PREFIX, "")
    supplied_customer = str(choices.supplied.get(Field.CUSTOMER, ""))

    customers: dict[str, str] = {}
    for line in reading.lines:
        if line.customer:
            customers.setdefault(line.order, line.customer)

    for line in reading.lines:
        if not line.order:
            continue

        customer = line.customer or customers.get(line.order, supplied_customer)
        room = max(longest - len(fixed_text) - len(line.order), 0)
        prefix = choices.prefix.replace(CUSTOMER_IN_PREFIX, customer[:room])
        line.order = prefix + line.order

        if len(line.order) > longest:
            cause = _("With the prefix, an order number is longer than %(most)d characters.")
            reading.refuse(cause % {"most": longest}, asks="order_prefix")


def _split_by_order(lines: list[Line]) -> list[list[Line]]:
    """Without a number, the lines of one sheet, customer, reference and date are one order."""
    orders: dict[object, list[Line]] = defaultdict(list)
    for line in lines:
        key = line.order or (line.place.sheet, line.customer, line.reference, line.due)
        orders[key].append(line)
    return list(orders.values())


def _share_customer(reading: Reading, lines: list[Line]) -> None:
    """Give all the lines of an order the first customer among them, and refuse any other."""
    first = next((line for line in lines if line.customer), None)
    if first is None:
        return

    for line in lines:
        if line.customer and line.customer != first.customer:
            cause = Cause(
                _(
                    "“Customer” is %(own)s, but row %(row)d has %(value)s for order %(order)s. "
                    "If these are two orders, give the prefix “{customer}-”."
                ),
                own=line.customer,
                row=first.place.row,
                value=first.customer,
                order=line.order,
            )
            reading.refuse(cause, line.place, asks="order_prefix")
        line.customer = first.customer


def _split_by_due_date(reading: Reading, choices: Choices, lines: list[Line]) -> list[list[Line]]:
    """One order for each date, the earliest first. A line with none goes with the one above."""
    due = next((line.due for line in lines if line.due), None)
    if due is None:
        return [lines]

    by_date: dict[date, list[Line]] = defaultdict(list)
    for line in lines:
        due = line.due or due
        line.due = due
        by_date[due].append(line)

    if len(by_date) > 1:
        wording = _("order %(order)s has %(count)d due dates. Each makes an order of its own.")
        cause = Cause(wording, order=lines[0].order, count=len(by_date))
        second = list(by_date.values())[1][0]
        if choices.split_dates:
            reading.remark(cause, second.place)
        else:
            reading.doubt(cause, second.place, asks="split_dates")

    return [by_date[day] for day in sorted(by_date)]


def _share_reference(reading: Reading, lines: list[Line]) -> None:
    """An order has one reference: the first among its lines."""
    reference = next((line.reference for line in lines if line.reference), "")
    for line in lines:
        if line.reference not in ("", reference):
            wording = _("the reference “%(own)s” is left out, as its order has “%(value)s”.")
            reading.remark(Cause(wording, own=line.reference, value=reference), line.place)
        line.reference = reference


def fill_gaps(reading: Reading, choices: Choices, name: Field) -> None:
    """Fill the gaps with the planner's value. Without one, a gap among filled rows is an error."""
    gaps = [line for line in reading.lines if not line.get(name)]
    if not gaps:
        return
    reading.lacking.add(name)

    if supplied := choices.supplied.get(name):
        value = supplied if isinstance(supplied, date) else str(supplied)
        for line in gaps:
            line.set(name, value)
    elif name not in (Field.REFERENCE, Field.DUE) and len(gaps) < len(reading.lines):
        cause = _("“%(field)s” is missing.") % {"field": name.label}
        for line in gaps:
            if name not in line.cells:  # or it is there but bad, and already named
                reading.refuse(cause, line.place, asks=name)


def _refuse_copies(reading: Reading, lines: list[Line]) -> None:
    """Ask when an order's lines come again, on another sheet or under another caption."""
    appearances: dict[object, list[Line]] = defaultdict(list)
    for line in lines:
        caption_place = line.origins.get(Field.ORDER)
        appearances[line.place.sheet, caption_place].append(line)

    originals: dict[object, Line] = {}
    for group in appearances.values():
        first = group[0]
        beams = tuple(
            (line.section, line.length_mm, line.extra_bars, line.quantity, line.mark)
            for line in group
        )

        if beams in originals:
            cause = _("order %(order)s has the same lines again (%(place)s). Is it a copy?")
            about = {"order": first.order, "place": originals[beams].place}
            reading.refuse(Cause(cause, **about), first.place, asks="again")
        else:
            originals[beams] = first
