"""The writes to an order that depend on how it stands."""

from django.utils.translation import gettext as _

from orders import book, stock
from orders.models import Order
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.floor import order_state


@factory_lock()
def save_order(user: Actor, draft: book.OrderDraft, order: Order | None) -> Order:
    """Save a typed order, which alone can turn an accepted order into an enquiry."""
    if order and order.accepted and draft.enquiry and order_state.of_order(order).total.made:
        text = _("Beams are cast, ready or delivered, so this order cannot become an enquiry.")
        raise Refusal(text)
    return book.save_order(user, draft, order)


@factory_lock()
def take_free_beams(user: Actor, order: Order) -> int:
    """Hold for an order the free beams that count for it, and return how many."""
    state = order_state.of_order(order)
    if not state.total.offered:
        raise Refusal(_("Free stock has no beams that this order lacks."))

    stock.reserve(user, {line_id: line.offered for line_id, line in state.lines.items()})
    return state.total.offered
