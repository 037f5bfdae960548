"""Add, edit, cancel, accept and restore orders: every write to the order book.

Pages and imports describe an order as an `OrderDraft`, which is checked and saved here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from django.db.models import F, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import stock
from orders.extra_bars import NO_BARS, ExtraBars
from orders.models import BeamType, Customer, Movement, Order, OrderLine, Section
from planner.common import history
from planner.common.history import Actor
from planner.common.lengths import MAX_LENGTH_MM
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.names import name_key
from planner.common.quantities import MAX_QUANTITY
from planner.common.refusal import Refusal

NamedRecord = TypeVar("NamedRecord", Customer, Section)
BeamKey = tuple[str, int, ExtraBars]  # a beam type: its section's name, its length and its bars

# The sequence in which orders get beams that several of them lack.
MOST_URGENT_FIRST = (F("due_date").asc(nulls_last=True), "-priority", "pk")


@dataclass(frozen=True)
class LineDraft:
    """A line as it was typed or imported, with its section by name."""

    section: str
    length_mm: int
    quantity: int
    mark: str = ""
    extra_bars: ExtraBars = NO_BARS

    @property
    def beam(self) -> BeamKey:
        return self.section, self.length_mm, self.extra_bars


@dataclass(frozen=True)
class OrderDraft:
    """An order as it was typed or imported, with its customer by name."""

    number: str
    customer: str
    lines: Sequence[LineDraft]
    due_date: date | None = None
    release_date: date | None = None
    priority: int = Order.Priority.NORMAL
    notes: str = ""
    enquiry: bool = False
    reference: str = ""


def open_orders() -> QuerySet[Order]:
    return Order.objects.filter(status=Order.Status.OPEN).select_related("customer")


def draft_of(order: Order) -> OrderDraft:
    """A saved order, ready to be edited."""
    lines = [
        LineDraft(
            section=line.beam_type.section.name,
            length_mm=line.beam_type.length_mm,
            quantity=line.quantity,
            mark=line.mark,
            extra_bars=line.extra_bars,
        )
        for line in order.current_lines()
    ]
    return OrderDraft(
        number=order.number,
        customer=order.customer.name,
        lines=lines,
        due_date=order.due_date,
        release_date=order.release_date,
        priority=order.priority,
        notes=order.notes,
        enquiry=not order.accepted,
        reference=order.reference,
    )


def copy_of(order: Order) -> OrderDraft:
    """The same beams for the same customer, under a new number and without dates."""
    return replace(
        draft_of(order),
        number=next_number(),
        reference="",
        due_date=None,
        release_date=None,
        notes="",
    )


def next_number() -> str:
    """The first free order number after the latest one that is all digits."""
    latest = Order.objects.filter(key__regex=r"^[0-9]{1,18}$").order_by("-pk").first()
    number = int(latest.key) + 1 if latest else 1

    while Order.objects.filter(key=str(number)).exists():
        number += 1
    return str(number)


@factory_lock()
def add_orders(
    user: Actor, drafts: Sequence[OrderDraft], action: str = Change.Action.IMPORTED
) -> list[Order]:
    """Add all the orders or none, with the customers, sections and beam types that they name."""
    _check_drafts(drafts)
    customers = _find_or_add(Customer, [draft.customer for draft in drafts])
    beam_types = find_or_add_beam_types([line for draft in drafts for line in draft.lines])

    orders = []
    for draft in drafts:
        order = Order()
        _fill_header(order, draft, customers[draft.customer])
        orders.append(order)
    Order.objects.bulk_create(orders)

    OrderLine.objects.bulk_create(
        OrderLine(
            order_id=order.pk,
            beam_type_id=beam_types[line.beam].pk,
            quantity=line.quantity,
            mark=line.mark,
            position=position,
        )
        for order, draft in zip(orders, drafts, strict=True)
        for position, line in enumerate(draft.lines)
    )

    Change.objects.bulk_create(history.change(user, order, action) for order in orders)
    return orders


@factory_lock()
def save_order(user: Actor, draft: OrderDraft, order: Order | None = None) -> Order:
    """Add a typed order, or rewrite `order`.

    Unlike an import it adds no section: a slip of the finger would get default curing days.
    """
    _check_sections_exist(draft)
    if order is None:
        return add_orders(user, [draft], Change.Action.CREATED)[0]

    order = Order.objects.get(pk=order.pk)
    _check_edit(order, draft)
    before = _facts(order)

    customers = _find_or_add(Customer, [draft.customer])
    _fill_header(order, draft, customers[draft.customer])
    _rewrite_lines(order, draft.lines)

    _save_change(user, order, Change.Action.EDITED, before)
    return order


@factory_lock()
def cancel_order(user: Actor, order: Order) -> None:
    """Cancel an order or an enquiry. The beams that it holds become free stock."""
    order.refresh_from_db()
    if order.status not in (Order.Status.OPEN, Order.Status.ENQUIRY):
        raise Refusal(_("Only an open order or an enquiry can be cancelled."))

    order.status = Order.Status.CANCELLED
    order.cancelled_after = Movement.objects.values_list("pk", flat=True).first() or 0
    _save_change(user, order, Change.Action.CANCELLED)


@factory_lock()
def open_order(user: Actor, order: Order, due_date: date | None = None) -> None:
    """Accept an enquiry, with the date promised, or restore what was cancelled."""
    order.refresh_from_db()
    if order.status not in (Order.Status.CANCELLED, Order.Status.ENQUIRY):
        raise Refusal(_("This order is already accepted."))
    before = _facts(order)

    if order.status == Order.Status.ENQUIRY:
        action = Change.Action.ACCEPTED
        order.accepted = True
    else:
        action = Change.Action.RESTORED

    order.status = Order.Status.OPEN if order.accepted else Order.Status.ENQUIRY
    if due_date:
        order.due_date = due_date

    _save_change(user, order, action, before)
    if action == Change.Action.RESTORED and order.accepted:
        stock.reserve_again(user, order)


@factory_lock()
def resize_lines(user: Actor, order: Order, changes: Mapping[int, int]) -> None:
    """Add beams to lines, by id, or take some off. A line that is left with none is removed."""
    order.refresh_from_db()
    before = _facts(order)

    for line in order.lines.filter(pk__in=changes):
        if line.archived:
            line.quantity = 0
        line.quantity += changes[line.pk]
        line.archived = line.quantity == 0
        line.save(update_fields=["quantity", "archived"])

    _save_change(user, order, Change.Action.EDITED, before)


def _save_change(
    user: Actor, order: Order, action: str, before: history.Facts | None = None
) -> None:
    """Save the order's next version, settle its stock and write its history."""
    order.version += 1
    order.save()
    stock.settle(user, order)

    after = _facts(order) if before else None
    history.log(user, order, action, before, after)


def _check_sections_exist(draft: OrderDraft) -> None:
    known = set(Section.objects.values_list("key", flat=True))
    for line in draft.lines:
        if name_key(line.section) not in known:
            text = _("There is no section “%(name)s”. An admin can add it under Sections.")
            raise Refusal(text % {"name": line.section})


def _check_edit(order: Order, draft: OrderDraft) -> None:
    if order.status == Order.Status.CANCELLED:
        raise Refusal(_("This order is cancelled. Restore it before you edit it."))

    _check_drafts([draft], replacing=order)


def _check_drafts(drafts: Sequence[OrderDraft], replacing: Order | None = None) -> None:
    """Refuse a draft that is incomplete, is out of range or has another order's number."""
    others = Order.objects.all()
    if replacing:
        others = others.exclude(pk=replacing.pk)
    keys = [name_key(draft.number) for draft in drafts]
    taken = set(others.in_bulk(keys, field_name="key"))

    for key, draft in zip(keys, drafts, strict=True):
        about = {"number": draft.number}
        if not key or not name_key(draft.customer) or not draft.lines:
            raise Refusal(_("An order needs a number, a customer and at least one line."))
        if key in taken:
            raise Refusal(_("Order %(number)s already exists.") % about)
        if not all(_in_range(line) for line in draft.lines):
            raise Refusal(_("Order %(number)s has a length or quantity out of range.") % about)

        taken.add(key)


def _in_range(line: LineDraft) -> bool:
    return 0 < line.length_mm <= MAX_LENGTH_MM and 0 < line.quantity <= MAX_QUANTITY


def _fill_header(order: Order, draft: OrderDraft, customer: Customer) -> None:
    """Copy all but the lines from the draft to the order, without saving it."""
    order.number = draft.number
    order.key = name_key(draft.number)
    order.customer = customer
    order.reference = draft.reference
    order.due_date = draft.due_date
    order.release_date = draft.release_date
    order.priority = draft.priority
    order.notes = draft.notes

    order.accepted = not draft.enquiry
    order.status = Order.Status.OPEN if order.accepted else Order.Status.ENQUIRY


def _find_or_add(model: type[NamedRecord], names: Iterable[str]) -> dict[str, NamedRecord]:
    """The customers or sections of these names, by the spelling asked for. New ones are added."""
    keys = {name: name_key(name) for name in dict.fromkeys(names)}
    by_key = model.objects.in_bulk(set(keys.values()), field_name="key")

    # A customer who orders again leaves the archive. A section is an admin's to restore.
    if model is Customer:
        returning = [record.pk for record in by_key.values() if record.archived]
        model.objects.filter(pk__in=returning).update(archived=False)

    for name, key in keys.items():
        if key not in by_key:
            by_key[key] = model(name=name, key=key)
    model.objects.bulk_create(record for record in by_key.values() if record.pk is None)

    return {name: by_key[key] for name, key in keys.items()}


def find_or_add_beam_types(lines: Sequence[LineDraft]) -> dict[BeamKey, BeamType]:
    """The lines' beam types, by each line's `beam`. Archived ones are restored."""
    sections = _find_or_add(Section, [line.section for line in lines])
    saved = BeamType.objects.filter(section__in=sections.values())
    known = {(beam.section_id, beam.length_mm, beam.extra_bars): beam for beam in saved}

    wanted = {}
    for line in lines:
        section = sections[line.section]
        key = (section.pk, line.length_mm, line.extra_bars)
        if key not in known:
            known[key] = BeamType(
                section=section, length_mm=line.length_mm, extra_bars=line.extra_bars
            )
        wanted[line.beam] = known[key]
    BeamType.objects.bulk_create(beam for beam in known.values() if beam.pk is None)

    archived = [beam.pk for beam in wanted.values() if beam.archived]
    BeamType.objects.filter(pk__in=archived).update(archived=False)
    return wanted


def _rewrite_lines(order: Order, drafts: Sequence[LineDraft]) -> None:
    """Keep each line that is still there, with the beams planned, cast and held for it."""
    by_name = find_or_add_beam_types(drafts)
    beam_types = [by_name[draft.beam] for draft in drafts]
    kept, removed = _match_lines(order, drafts, beam_types)

    for line in removed:
        _check_delivered(line, quantity=0)
        line.archived = True

    changed = []
    for position, draft in enumerate(drafts):
        line = kept.get(position) or OrderLine(order=order, beam_type=beam_types[position])
        _check_delivered(line, draft.quantity)

        if (line.quantity, line.mark, line.position) != (draft.quantity, draft.mark, position):
            line.quantity = draft.quantity
            line.mark = draft.mark
            line.position = position
            changed.append(line)

    for line in removed + changed:
        line.save()


def _match_lines(
    order: Order, drafts: Sequence[LineDraft], beam_types: Sequence[BeamType]
) -> tuple[dict[int, OrderLine], list[OrderLine]]:
    """The saved lines that go on, by their draft's position, and those that no draft matches."""
    unmatched: dict[int, list[OrderLine]] = defaultdict(list)
    for line in order.current_lines():
        unmatched[line.beam_type_id].append(line)

    # A line goes first to a draft with its beam type and its mark,
    kept = {}
    for position, draft in enumerate(drafts):
        alike = unmatched[beam_types[position].pk]
        same_mark = [line for line in alike if line.mark == draft.mark]
        if same_mark:
            kept[position] = same_mark[0]
            alike.remove(same_mark[0])

    # and failing that to any draft with its beam type, as the mark may have been retyped.
    for position, beam_type in enumerate(beam_types):
        alike = unmatched[beam_type.pk]
        if alike and position not in kept:
            kept[position] = alike.pop(0)

    removed = [line for lines in unmatched.values() for line in lines]
    return kept, removed


def _check_delivered(line: OrderLine, quantity: int) -> None:
    if quantity < line.delivered:
        text = _("%(count)s of %(beam)s are delivered: the order cannot have fewer.")
        raise Refusal(text % {"count": line.delivered, "beam": line.beam_type})


def _facts(order: Order) -> dict[str, str]:
    """The order as the history stores it: in English, whatever the user's language."""
    with translation.override(None):
        facts = {
            gettext_noop("Order number"): order.number,
            gettext_noop("Customer"): order.customer.name,
            gettext_noop("Customer's reference"): order.reference,
            gettext_noop("Status"): order.get_status_display(),
            gettext_noop("Due date"): str(order.due_date or ""),
            gettext_noop("Earliest casting date"): str(order.release_date or ""),
            gettext_noop("Priority"): order.get_priority_display(),
            gettext_noop("Notes"): order.notes,
        }

        quantities: Counter[str] = Counter()
        for line in order.current_lines():
            quantities[line.label] += line.quantity

    return facts | {label: str(quantity) for label, quantity in quantities.items()}
