"""Every write to the order book."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import stock
from orders.models import BeamType, Customer, Order, OrderLine, Section
from planner.common import history
from planner.common.history import Actor
from planner.common.lengths import MAX_LENGTH_MM, in_metres, metres
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.names import name_key
from planner.common.quantities import MAX_QUANTITY
from planner.common.refusal import Refusal

NamedRecord = TypeVar("NamedRecord", Customer, Section)


@dataclass(frozen=True)
class LineDraft:
    section: str
    length_mm: int
    quantity: int
    mark: str = ""


@dataclass(frozen=True)
class OrderDraft:
    number: str
    customer: str
    lines: Sequence[LineDraft]
    due_date: date | None = None
    release_date: date | None = None
    priority: int = Order.Priority.NORMAL
    notes: str = ""
    enquiry: bool = False


class StaleOrder(Refusal):
    """Someone else saved the order after this editor opened it."""


def draft_of(order: Order) -> OrderDraft:
    lines = [
        LineDraft(line.beam_type.section.name, line.beam_type.length_mm, line.quantity, line.mark)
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
    )


def copy_of(order: Order) -> OrderDraft:
    """The same beams for the same customer, under a new number and without dates."""
    return replace(
        draft_of(order), number=next_number(), due_date=None, release_date=None, notes=""
    )


def next_number() -> str:
    """One past the latest plain number."""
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
    _check(drafts)
    customers = _find_or_add(Customer, (draft.customer for draft in drafts))
    types = _beam_types([line for draft in drafts for line in draft.lines])
    orders = Order.objects.bulk_create(_fill(Order(), draft, customers) for draft in drafts)
    OrderLine.objects.bulk_create(
        OrderLine(
            order=order,
            beam_type=types[line.section, line.length_mm],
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
def save_order(
    user: Actor, draft: OrderDraft, order: Order | None = None, version: int | None = None
) -> Order:
    """Add a typed order, or rewrite `order` if it is still at the `version` its editor saw.

    Unlike an import it adds no section: a slip of the finger would get default curing days.
    """
    known = set(Section.objects.values_list("key", flat=True))
    for line in draft.lines:
        if name_key(line.section) not in known:
            raise Refusal(
                _("There is no section “%(name)s”. An admin can add it under Sections.")
                % {"name": line.section}
            )
    if order is None:
        return add_orders(user, [draft], Change.Action.CREATED)[0]

    order = Order.objects.get(pk=order.pk)
    if order.version != version:
        raise StaleOrder(_("Someone else changed this order while you were editing it."))
    if order.status == Order.Status.CANCELLED:
        raise Refusal(_("This order is cancelled. Restore it before you edit it."))
    _check([draft], but=order)
    before = _facts(order)
    if draft.enquiry and order.status != Order.Status.ENQUIRY and _has_begun(order):
        raise Refusal(_("Beams are ready or delivered, so this order cannot become an enquiry."))
    _fill(order, draft, _find_or_add(Customer, [draft.customer]))
    _rewrite_lines(order, draft.lines)
    _save_change(user, order, Change.Action.EDITED, before)
    return order


@factory_lock()
def cancel_order(user: Actor, order: Order) -> None:
    """Beams that the order holds become free stock."""
    order.refresh_from_db()
    if order.status not in (Order.Status.OPEN, Order.Status.ENQUIRY):
        raise Refusal(_("Only an open order or an enquiry can be cancelled."))
    order.status = Order.Status.CANCELLED
    _save_change(user, order, Change.Action.CANCELLED)


@factory_lock()
def open_order(user: Actor, order: Order, due_date: date | None = None) -> None:
    """Accept an enquiry, with the date promised, or restore what was cancelled."""
    order.refresh_from_db()
    if order.status not in (Order.Status.CANCELLED, Order.Status.ENQUIRY):
        raise Refusal(_("This order is already accepted."))
    enquiry = order.status == Order.Status.ENQUIRY
    before = _facts(order)
    order.accepted = order.accepted or enquiry
    order.status = Order.Status.OPEN if order.accepted else Order.Status.ENQUIRY
    order.due_date = due_date or order.due_date
    _save_change(user, order, Change.Action.ACCEPTED if enquiry else Change.Action.RESTORED, before)


def _save_change(
    user: Actor, order: Order, action: str, before: history.Facts | None = None
) -> None:
    order.version += 1
    order.save()
    stock.settle(user, order)
    history.log(user, order, action, before, before and _facts(order))


def _has_begun(order: Order) -> bool:
    return order.lines.exclude(ready=0, delivered=0).exists()


def _check(drafts: Sequence[OrderDraft], but: Order | None = None) -> None:
    others = Order.objects.exclude(pk=but.pk) if but else Order.objects.all()
    keys = [name_key(draft.number) for draft in drafts]
    taken = set(others.in_bulk(keys, field_name="key"))
    for key, draft in zip(keys, drafts, strict=True):
        about = {"number": draft.number}
        if not key or not name_key(draft.customer) or not draft.lines:
            raise Refusal(_("An order needs a number, a customer and at least one line."))
        if key in taken:
            raise Refusal(_("Order %(number)s already exists.") % about)
        taken.add(key)
        for line in draft.lines:
            if not (0 < line.length_mm <= MAX_LENGTH_MM and 0 < line.quantity <= MAX_QUANTITY):
                raise Refusal(_("Order %(number)s has a length or quantity out of range.") % about)


def _fill(order: Order, draft: OrderDraft, customers: dict[str, Customer]) -> Order:
    order.number, order.key = draft.number, name_key(draft.number)
    order.customer = customers[draft.customer]
    order.accepted = not draft.enquiry
    order.status = Order.Status.OPEN if order.accepted else Order.Status.ENQUIRY
    order.due_date, order.release_date = draft.due_date, draft.release_date
    order.priority, order.notes = draft.priority, draft.notes
    return order


def _find_or_add(model: type[NamedRecord], names: Iterable[str]) -> dict[str, NamedRecord]:
    """Records by the spelling asked for."""
    keys = {name: name_key(name) for name in dict.fromkeys(names)}
    found = model.objects.in_bulk(set(keys.values()), field_name="key")
    if model is Customer:  # one who orders again is back; a section is an admin's to restore
        returning = [record.pk for record in found.values() if record.archived]
        model.objects.filter(pk__in=returning).update(archived=False)
    for name, key in keys.items():
        found.setdefault(key, model(name=name, key=key))
    model.objects.bulk_create(record for record in found.values() if record.pk is None)
    return {name: found[key] for name, key in keys.items()}


def _beam_types(lines: Sequence[LineDraft]) -> dict[tuple[str, int], BeamType]:
    sections = _find_or_add(Section, (line.section for line in lines))
    known = BeamType.objects.filter(section__in=sections.values())
    found = {(beam.section_id, beam.length_mm): beam for beam in known}
    types = {}
    for line in lines:
        key = sections[line.section].pk, line.length_mm
        if key not in found:
            found[key] = BeamType(section=sections[line.section], length_mm=line.length_mm)
        types[line.section, line.length_mm] = found[key]
    BeamType.objects.bulk_create(beam for beam in found.values() if beam.pk is None)
    archived = [beam.pk for beam in types.values() if beam.archived]
    BeamType.objects.filter(pk__in=archived).update(archived=False)
    return types


def _rewrite_lines(order: Order, drafts: Sequence[LineDraft]) -> None:
    """Keep each line that is still there, with the beams planned, cast and held for it."""
    types = _beam_types(drafts)
    spare: dict[int, list[OrderLine]] = defaultdict(list)
    for line in order.current_lines():
        spare[line.beam_type_id].append(line)

    kept: dict[int, OrderLine] = {}
    for same_mark in (True, False):
        for position, draft in enumerate(drafts):
            alike = spare[types[draft.section, draft.length_mm].pk]
            matches = [line for line in alike if line.mark == draft.mark or not same_mark]
            if matches and position not in kept:
                kept[position] = matches[0]
                alike.remove(matches[0])

    changed = [line for lines in spare.values() for line in lines]
    for line in changed:
        _check_delivered(line, 0)
        line.archived = True
    for position, draft in enumerate(drafts):
        beam_type = types[draft.section, draft.length_mm]
        line = kept.get(position) or OrderLine(order=order, beam_type=beam_type)
        _check_delivered(line, draft.quantity)
        if (line.quantity, line.mark, line.position) != (draft.quantity, draft.mark, position):
            line.quantity, line.mark, line.position = draft.quantity, draft.mark, position
            changed.append(line)
    for line in changed:
        line.save()


def _check_delivered(line: OrderLine, quantity: int) -> None:
    if quantity < line.delivered:
        raise Refusal(
            _("%(count)s of the %(length)s m beams are delivered: the order cannot have fewer.")
            % {"count": line.delivered, "length": metres(line.beam_type.length_mm)}
        )


def _facts(order: Order) -> dict[str, str]:
    with translation.override(None):
        found = {
            gettext_noop("Order number"): order.number,
            gettext_noop("Customer"): order.customer.name,
            gettext_noop("Status"): order.get_status_display(),
            gettext_noop("Due date"): str(order.due_date or ""),
            gettext_noop("Earliest casting date"): str(order.release_date or ""),
            gettext_noop("Priority"): order.get_priority_display(),
            gettext_noop("Notes"): order.notes,
        }
    for line in order.current_lines():
        beam = line.beam_type
        label = f"{beam.section} × {in_metres(beam.length_mm)} m {line.mark}".strip()
        found[label] = str(int(found.get(label, 0)) + line.quantity)
    return found
