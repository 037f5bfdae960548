"""Every write to the ledger of finished beams.

A beam in the yard is either free or held for one order line, so none can be promised twice.
Each function draws up movements and hands them to `_post`, which alone changes the totals.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import F, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.models import BeamType, Delivery, Movement, Order, OrderLine
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal

Kind = Movement.Kind


class Lot(NamedTuple):
    """Equal beams out of one form. `made` includes the `scrapped` ones.

    Negative numbers take back what an earlier lot brought in.
    """

    beam_type_id: int
    line_id: int | None
    made: int
    scrapped: int
    note: str
    cast_on: date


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
    movement = Movement(kind=Kind.SCRAP, beam_type=beam_type, line=line, note=note, typed=True)
    if line:
        movement.held = -quantity
    else:
        movement.free = -quantity

    _post(user, [movement])
    return movement


@factory_lock()
def receive(user: Actor, lots: Sequence[Lot]) -> list[list[Movement]]:
    """Take in cured beams, and return each lot's movements. What no line lacks is free stock."""
    line_ids = {lot.line_id for lot in lots}
    needs = _Needs(Order.objects.filter(lines__in=line_ids))
    by_lot = [_production(lot, needs) for lot in lots]

    # Only now, so that one lot's spare beams never take the place of those cast for a line.
    for lot, movements in zip(lots, by_lot, strict=True):
        spare = sum(movement.free for movement in movements)
        if lot.line_id and spare > 0:
            movements.extend(needs.pass_on(lot.line_id, spare))

    _post(user, [movement for movements in by_lot for movement in movements])
    return by_lot


@factory_lock()
def reserve(user: Actor, quantities: Mapping[int, int], note: str = "") -> None:
    """Hold free beams for lines, by id, as far as they lack them."""
    needs = _Needs(Order.objects.filter(lines__in=quantities))

    movements = []
    for line_id, offered in quantities.items():
        taken = needs.meet(line_id, offered)
        if taken:
            movements.append(_holding(needs.lines[line_id], taken, note))

    _post(user, movements)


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
    _post(user, [_delivering(line, quantities[line.pk], delivery) for line in lines])
    settle(user, order)
    return delivery


@factory_lock()
def undo_delivery(user: Actor, delivery: Delivery) -> None:
    """Put a delivery's beams back in the yard. The delivery stays on record, marked undone."""
    Delivery.objects.filter(pk=delivery.pk).update(undone=True)
    undo(user, list(delivery.movements.all()))


@factory_lock()
def undo(user: Actor, movements: Sequence[Movement]) -> None:
    """Post the opposite of each movement, and settle the orders that they touch."""
    if Movement.objects.filter(undoes__in=movements).exists():
        raise Refusal(_("This is already undone."))

    _post(user, [_opposite(movement) for movement in movements])

    line_ids = {movement.line_id for movement in movements}
    for order in Order.objects.filter(lines__in=line_ids).distinct():
        settle(user, order)


@factory_lock()
def settle(user: Actor, order: Order) -> None:
    """Free the beams that an order no longer needs, and close or reopen it by its deliveries."""
    order.refresh_from_db()
    _free_spare_beams(user, order)

    if order.status in (Order.Status.OPEN, Order.Status.DELIVERED):
        _close_or_reopen(order)


def _free_spare_beams(user: Actor, order: Order) -> None:
    needs = _Needs([order])

    movements = []
    for line in needs.lines.values():
        spare = -line.lacking
        if spare > 0:
            movements.append(_holding(line, -spare))
            movements.extend(needs.pass_on(line.pk, spare))

    _post(user, movements)


def _close_or_reopen(order: Order) -> None:
    undelivered = order.current_lines().filter(delivered__lt=F("quantity"))
    if undelivered.exists():
        order.status = Order.Status.OPEN
        order.delivered_on = None
    else:
        last_delivery = order.deliveries.filter(undone=False).latest("date")
        order.status = Order.Status.DELIVERED
        order.delivered_on = last_delivery.date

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
        """Give the line as many of the offered beams as it lacks, and return how many."""
        taken = min(offered, self._lacking[line_id])
        self._lacking[line_id] -= taken
        return taken

    def equal_to(self, line: OrderLine) -> list[OrderLine]:
        """The lines of its order that have its beam type, itself among them."""
        return self._alike[line.order_id, line.beam_type_id]

    def pass_on(self, line_id: int, spare: int) -> list[Movement]:
        """Hold a line's spare beams for equal lines of its order, as after a line was split."""
        movements = []
        for line in self.equal_to(self.lines[line_id]):
            taken = self.meet(line.pk, spare)
            if taken:
                movements.append(_holding(line, taken))
                spare -= taken
        return movements


def _production(lot: Lot, needs: _Needs) -> list[Movement]:
    """A lot enters the yard whole. Its line holds good beams only, so scrap leaves free stock."""
    good = lot.made - lot.scrapped
    held = 0
    movements: list[Movement] = []
    if lot.line_id and good >= 0:
        held = needs.meet(lot.line_id, good)
    elif lot.line_id:
        held, movements = _take_back(needs, needs.lines[lot.line_id], -good)

    of_lot = partial(
        Movement,
        beam_type_id=lot.beam_type_id,
        line_id=lot.line_id,
        note=lot.note,
        date=lot.cast_on,
    )
    movements.append(of_lot(kind=Kind.PRODUCTION, free=lot.made - held, held=held))
    if lot.scrapped:
        movements.append(of_lot(kind=Kind.SCRAP, free=-lot.scrapped))
    return movements


def _take_back(needs: _Needs, line: OrderLine, quantity: int) -> tuple[int, list[Movement]]:
    """Find beams that were made for a line, wherever in the yard they are now.

    Returns the change to what the line holds, and the movements that free any which equal lines
    hold. Beams that were delivered or scrapped are not found, and posting then refuses.
    """
    not_reserved = line.movements.exclude(kind=Kind.RESERVATION)
    gone_to_stock = not_reserved.aggregate(beams=Sum("free", default=0))["beams"]
    from_stock = max(0, min(quantity - line.ready, gone_to_stock))

    movements = []
    missing = from_stock - line.beam_type.free
    for other in needs.equal_to(line):
        freed = min(missing, other.ready)
        if other != line and freed > 0:
            movements.append(_holding(other, -freed))
            missing -= freed

    return from_stock - quantity, movements


def _holding(line: OrderLine, quantity: int, note: str = "") -> Movement:
    """Free beams become held, or with a negative quantity the reverse."""
    return Movement(
        kind=Kind.RESERVATION if quantity > 0 else Kind.RETURN,
        beam_type_id=line.beam_type_id,
        line_id=line.pk,
        free=-quantity,
        held=quantity,
        note=note,
    )


def _delivering(line: OrderLine, quantity: int, delivery: Delivery) -> Movement:
    """Held beams leave the yard."""
    return Movement(
        kind=Kind.DELIVERY,
        beam_type_id=line.beam_type_id,
        line_id=line.pk,
        held=-quantity,
        delivery=delivery,
        note=line.mark,
        date=delivery.date,
    )


def _opposite(movement: Movement) -> Movement:
    """It has the kind and the date of what it undoes, so that the two cancel out in reports."""
    return Movement(
        undoes=movement,
        kind=movement.kind,
        beam_type_id=movement.beam_type_id,
        line_id=movement.line_id,
        free=-movement.free,
        held=-movement.held,
        delivery_id=movement.delivery_id,
        note=movement.note,
        date=movement.date,
    )


def _post(user: Actor, movements: Sequence[Movement]) -> None:
    """Add the movements and change the running totals with them. None may fall below zero."""
    beam_types = _changed_beam_types(movements)
    lines = _changed_lines(movements)
    for movement in movements:
        movement.user = user

    BeamType.objects.bulk_update(beam_types, ["free"])
    OrderLine.objects.bulk_update(lines, ["ready", "delivered"])
    Movement.objects.bulk_create(movements)


def _changed_beam_types(movements: Sequence[Movement]) -> list[BeamType]:
    """The beam types with their free stock after the movements, not yet saved."""
    free: Counter[int] = Counter()
    for movement in movements:
        free[movement.beam_type_id] += movement.free

    changed_ids = [pk for pk, change in free.items() if change]
    beam_types = list(BeamType.objects.filter(pk__in=changed_ids))
    for beam_type in beam_types:
        beam_type.free += free[beam_type.pk]
        if beam_type.free < 0:
            text = _("Free stock of %(beam)s is less than %(count)s.")
            raise Refusal(text % {"beam": beam_type, "count": -free[beam_type.pk]})
    return beam_types


def _changed_lines(movements: Sequence[Movement]) -> list[OrderLine]:
    """The lines with their ready and delivered beams after the movements, not yet saved."""
    held: Counter[int] = Counter()
    delivered: Counter[int] = Counter()
    for movement in movements:
        if movement.line_id:
            held[movement.line_id] += movement.held
            if movement.kind == Kind.DELIVERY:
                delivered[movement.line_id] -= movement.held

    lines = list(OrderLine.objects.filter(pk__in=held))
    for line in lines:
        line.ready += held[line.pk]
        line.delivered += delivered[line.pk]
        if line.ready < 0:
            text = _("Order %(order)s has fewer than %(count)s of %(beam)s in the yard.")
            about = {"order": line.order, "beam": line.beam_type, "count": -held[line.pk]}
            raise Refusal(text % about)
    return lines
