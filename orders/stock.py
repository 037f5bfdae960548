"""Every write to the ledger of finished beams.

A beam in the yard is either free or held for one order line, so none can be promised twice.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.history import Actor
from orders.locking import factory_lock
from orders.models import BeamType, Delivery, Movement, Order, OrderLine
from orders.refusal import Refusal

Kind = Movement.Kind


class Lot(NamedTuple):
    """Equal beams out of one form. `made` includes the `scrapped` ones."""

    beam_type_id: int
    line_id: int | None
    made: int
    scrapped: int
    note: str


@factory_lock()
def count(user: Actor, beam_type: BeamType, counted: int, note: str = "") -> Movement:
    """Set the free stock to what was counted."""
    beam_type.refresh_from_db()
    return _post(user, Kind.COUNT, beam_type, free=counted - beam_type.free, note=note, typed=True)


@factory_lock()
def scrap(
    user: Actor, beam_type: BeamType, line: OrderLine | None, quantity: int, note: str = ""
) -> Movement:
    """Write off beams in the yard: those held for `line`, or else free ones."""
    free, held = (0, -quantity) if line else (-quantity, 0)
    return _post(user, Kind.SCRAP, beam_type, line, free=free, held=held, note=note, typed=True)


@factory_lock()
def receive(user: Actor, lots: Sequence[Lot]) -> list[list[Movement]]:
    """Take in cured beams, and return each lot's rows. What no line lacks is free stock."""
    lines = OrderLine.objects.filter(pk__in=[lot.line_id for lot in lots]).select_related("order")
    lacking: dict[int | None, int] = {None: 0} | {line.pk: line.lacking for line in lines}
    rows = []
    for beam_type_id, line_id, made, scrapped, note in lots:
        held = min(made - scrapped, lacking[line_id])
        lacking[line_id] -= held
        same = {"beam_type_id": beam_type_id, "line_id": line_id, "note": note, "user": user}
        rows.append([Movement(kind=Kind.PRODUCTION, free=made - held, held=held, **same)])
        if scrapped:
            rows[-1].append(Movement(kind=Kind.SCRAP, free=-scrapped, **same))
    _post_all([movement for lot in rows for movement in lot])
    return rows


@factory_lock()
def reserve(user: Actor, line: OrderLine, quantity: int, note: str = "") -> None:
    """Hold free beams for a line, as far as it lacks them."""
    if quantity := min(quantity, OrderLine.objects.get(pk=line.pk).lacking):
        _post(user, Kind.RESERVATION, line.beam_type, line, -quantity, quantity, note=note)


@factory_lock()
def give_back(user: Actor, line: OrderLine, quantity: int, note: str = "") -> Movement:
    """Make beams that a line holds free for any order."""
    return _post(user, Kind.RETURN, line.beam_type, line, quantity, -quantity, note=note)


@factory_lock()
def deliver(user: Actor, order: Order, quantities: Mapping[int, int], note: str = "") -> Delivery:
    """Take beams, by line id, out of the yard."""
    lines = [line for line in order.current_lines() if quantities.get(line.pk)]
    if not lines:
        raise Refusal(_("Enter how many beams go out."))
    delivery = Delivery.objects.create(order=order, date=timezone.localdate(), note=note, user=user)
    for line in lines:
        held = -quantities[line.pk]
        _post(user, Kind.DELIVERY, line.beam_type, line, held=held, delivery=delivery, note=note)
    settle(user, order)
    return delivery


@factory_lock()
def undo_delivery(user: Actor, delivery: Delivery) -> None:
    if not Delivery.objects.filter(pk=delivery.pk, undone=False).update(undone=True):
        raise Refusal(_("This is already undone."))
    for movement in list(delivery.movements.all()):
        undo(user, movement)


@factory_lock()
def undo(user: Actor, movement: Movement) -> None:
    """Post the opposite of a movement."""
    if movement.undoes_id or Movement.objects.filter(undoes=movement).exists():
        raise Refusal(_("This is already undone."))
    line = movement.line
    free, held = -movement.free, -movement.held
    same = {"delivery": movement.delivery, "note": movement.note, "date": movement.date}
    _post(user, movement.kind, movement.beam_type, line, free, held, undoes=movement, **same)
    if line:
        settle(user, line.order)


@factory_lock()
def settle(user: Actor, order: Order) -> None:
    """Free the beams that an order no longer needs, and close or reopen it by its deliveries."""
    order.refresh_from_db()
    for line in order.lines.filter(ready__gt=0):
        if line.lacking < 0:
            give_back(user, line, -line.lacking)
    if order.status in (Order.Status.OPEN, Order.Status.DELIVERED):
        if order.current_lines().filter(delivered__lt=F("quantity")).exists():
            order.status, order.delivered_on = Order.Status.OPEN, None
        else:
            last = order.deliveries.filter(undone=False).latest("date")
            order.status, order.delivered_on = Order.Status.DELIVERED, last.date
        order.save(update_fields=["status", "delivered_on"])


def _post(
    user: Actor,
    kind: str,
    beam_type: BeamType,
    line: OrderLine | None = None,
    free: int = 0,
    held: int = 0,
    **fields: Any,
) -> Movement:
    movement = Movement(
        kind=kind, beam_type=beam_type, line=line, free=free, held=held, user=user, **fields
    )
    _post_all([movement])
    return movement


def _post_all(movements: Sequence[Movement]) -> None:
    """Add the rows and move the running totals with them."""
    free: Counter[int] = Counter()
    held: Counter[tuple[int | None, bool]] = Counter()
    for movement in movements:
        free[movement.beam_type_id] += movement.free
        held[movement.line_id, movement.kind == Kind.DELIVERY] += movement.held
    for pk, change in free.items():
        pile = BeamType.objects.filter(pk=pk)
        if change and not pile.filter(free__gte=-change).update(free=F("free") + change):
            text = _("Free stock of %(beam)s is less than %(count)s.")
            raise Refusal(text % {"beam": pile.get(), "count": -change})
    for (line_id, delivered), change in held.items():
        if line_id and change:
            totals = {
                "ready": F("ready") + change,
                "delivered": F("delivered") - change * delivered,
            }
            if not OrderLine.objects.filter(pk=line_id, ready__gte=-change).update(**totals):
                line = OrderLine.objects.get(pk=line_id)
                text = _("Order %(order)s has fewer than %(count)s of %(beam)s in the yard.")
                raise Refusal(
                    text % {"order": line.order, "beam": line.beam_type, "count": -change}
                )
    Movement.objects.bulk_create(movements)
