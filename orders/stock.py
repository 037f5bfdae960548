"""Every write to the ledger of finished beams.

A beam in the yard is either free or held for one order line, so none can be promised twice.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import BeamType, Delivery, Movement, Order, OrderLine
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal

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
    change = counted - beam_type.free
    movement = Movement(kind=Kind.COUNT, beam_type=beam_type, free=change, note=note, typed=True)
    _post(user, [movement])
    return movement


@factory_lock()
def scrap(
    user: Actor, beam_type: BeamType, line: OrderLine | None, quantity: int, note: str = ""
) -> Movement:
    """Write off beams in the yard: those held for `line`, or else free ones."""
    pile = {"held" if line else "free": -quantity}
    movement = Movement(kind=Kind.SCRAP, beam_type=beam_type, line=line, typed=True, **pile)
    movement.note = note
    _post(user, [movement])
    return movement


@factory_lock()
def receive(user: Actor, lots: Sequence[Lot]) -> list[list[Movement]]:
    """Take in cured beams, and return each lot's rows. What no line lacks is free stock."""
    needs = _Needs(Order.objects.filter(lines__in={lot.line_id for lot in lots}))
    rows = []
    for beam_type_id, line_id, made, scrapped, note in lots:
        same = {"beam_type_id": beam_type_id, "line_id": line_id, "note": note}
        held = needs.meet(line_id, made - scrapped) if line_id else 0
        rows.append([Movement(kind=Kind.PRODUCTION, free=made - held, held=held, **same)])
        if scrapped:
            rows[-1].append(Movement(kind=Kind.SCRAP, free=-scrapped, **same))
    for lot, movements in zip(lots, rows, strict=True):
        if lot.line_id:
            movements += needs.pass_on(lot.line_id, sum(row.free for row in movements))
    _post(user, [movement for lot in rows for movement in lot])
    return rows


@factory_lock()
def reserve(user: Actor, quantities: Mapping[int, int], note: str = "") -> None:
    """Hold free beams for lines, by id, as far as they lack them."""
    needs = _Needs(Order.objects.filter(lines__in=quantities))
    wanted = ((needs.lines[pk], needs.meet(pk, quantity)) for pk, quantity in quantities.items())
    _post(user, [_holding(line, quantity, note) for line, quantity in wanted if quantity])


@factory_lock()
def give_back(user: Actor, line: OrderLine, quantity: int, note: str = "") -> None:
    """Make beams that a line holds free for any order."""
    _post(user, [_holding(line, -quantity, note)])


@factory_lock()
def deliver(
    user: Actor,
    order: Order,
    quantities: Mapping[int, int],
    note: str = "",
    when: date | None = None,
) -> Delivery:
    """Take beams, by line id, out of the yard: today, unless they left on an earlier day."""
    order.refresh_from_db()
    if order.status != Order.Status.OPEN:
        raise Refusal(_("Only an open order can be delivered."))
    lines = [line for line in order.current_lines() if quantities.get(line.pk)]
    if not lines:
        raise Refusal(_("Enter how many beams go out."))
    delivery = Delivery.objects.create(
        order=order,
        customer=order.customer.name,
        address=order.customer.contact,
        date=when or timezone.localdate(),
        note=note,
        user=user,
    )
    same = {"kind": Kind.DELIVERY, "delivery": delivery, "date": delivery.date}
    _post(user, [_of(line, held=-quantities[line.pk], note=line.mark, **same) for line in lines])
    settle(user, order)
    return delivery


@factory_lock()
def undo_delivery(user: Actor, delivery: Delivery) -> None:
    Delivery.objects.filter(pk=delivery.pk).update(undone=True)
    undo(user, list(delivery.movements.all()))


@factory_lock()
def undo(user: Actor, movements: Sequence[Movement]) -> None:
    """Post the opposite of each movement."""
    if Movement.objects.filter(undoes__in=movements).exists():
        raise Refusal(_("This is already undone."))
    kept = ("kind", "beam_type_id", "line_id", "delivery_id", "note", "date")
    opposites = [
        Movement(undoes=row, free=-row.free, held=-row.held, **{k: getattr(row, k) for k in kept})
        for row in movements
    ]
    _post(user, opposites)
    for order in Order.objects.filter(lines__in={row.line_id for row in movements}).distinct():
        settle(user, order)


@factory_lock()
def settle(user: Actor, order: Order) -> None:
    """Free the beams that an order no longer needs, and close or reopen it by its deliveries."""
    order.refresh_from_db()
    needs = _Needs([order])
    movements = []
    for line in needs.lines.values():
        if (spare := -line.lacking) > 0:
            movements += [_holding(line, -spare), *needs.pass_on(line.pk, spare)]
    _post(user, movements)
    if order.status in (Order.Status.OPEN, Order.Status.DELIVERED):
        if order.current_lines().filter(delivered__lt=F("quantity")).exists():
            order.status, order.delivered_on = Order.Status.OPEN, None
        else:
            last = order.deliveries.filter(undone=False).latest("date")
            order.status, order.delivered_on = Order.Status.DELIVERED, last.date
        order.save(update_fields=["status", "delivered_on"])


class _Needs:
    """What the lines of some orders lack, while movements for them are being drawn up."""

    def __init__(self, orders: Iterable[Order]) -> None:
        lines = OrderLine.objects.filter(order__in=orders).select_related("order")
        self.lines = {line.pk: line for line in lines}
        self._lacking = {line.pk: max(0, line.lacking) for line in lines}
        self._alike = defaultdict(list)
        for line in lines:
            self._alike[line.order_id, line.beam_type_id].append(line)

    def meet(self, line_id: int, offered: int) -> int:
        """How many of the offered beams the line takes."""
        taken = min(offered, self._lacking[line_id])
        self._lacking[line_id] -= taken
        return taken

    def pass_on(self, line_id: int, spare: int) -> list[Movement]:
        """Hold a line's spare beams for equal lines of its order, as after a line was split."""
        giver, movements = self.lines[line_id], []
        for line in self._alike[giver.order_id, giver.beam_type_id]:
            if taken := self.meet(line.pk, spare):
                movements.append(_holding(line, taken))
                spare -= taken
        return movements


def _of(line: OrderLine, **fields: Any) -> Movement:
    return Movement(beam_type_id=line.beam_type_id, line_id=line.pk, **fields)


def _holding(line: OrderLine, quantity: int, note: str = "") -> Movement:
    """Free beams become held, or with a negative quantity the reverse."""
    kind = Kind.RESERVATION if quantity > 0 else Kind.RETURN
    return _of(line, kind=kind, free=-quantity, held=quantity, note=note)


def _post(user: Actor, movements: Sequence[Movement]) -> None:
    """Add the rows and move the running totals with them."""
    free: Counter[int] = Counter()
    held: Counter[int] = Counter()
    sent: Counter[int] = Counter()
    for movement in movements:
        movement.user = user
        free[movement.beam_type_id] += movement.free
        if movement.line_id:
            held[movement.line_id] += movement.held
            sent[movement.line_id] -= movement.held if movement.kind == Kind.DELIVERY else 0

    piles = BeamType.objects.filter(pk__in=[pk for pk in free if free[pk]])
    for pile in piles:
        pile.free += free[pile.pk]
        if pile.free < 0:
            text = _("Free stock of %(beam)s is less than %(count)s.")
            raise Refusal(text % {"beam": pile, "count": -free[pile.pk]})
    lines = OrderLine.objects.filter(pk__in=held)
    for line in lines:
        line.ready += held[line.pk]
        line.delivered += sent[line.pk]
        if line.ready < 0:
            text = _("Order %(order)s has fewer than %(count)s of %(beam)s in the yard.")
            about = {"order": line.order, "beam": line.beam_type, "count": -held[line.pk]}
            raise Refusal(text % about)
    BeamType.objects.bulk_update(piles, ["free"])
    OrderLine.objects.bulk_update(lines, ["ready", "delivered"])
    Movement.objects.bulk_create(movements)
