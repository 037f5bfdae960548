"""Sort the open orders into Today's panels, by how they stand."""

from dataclasses import dataclass, field

from orders.book import open_orders
from orders.models import Order
from planner.floor import order_state
from planner.floor.order_state import OrderState, Risk


@dataclass(frozen=True)
class OrderPanels:
    """Each has the most urgent order first."""

    at_risk: dict[Order, OrderState] = field(default_factory=dict)
    unplanned: dict[Order, OrderState] = field(default_factory=dict)
    to_deliver: dict[Order, OrderState] = field(default_factory=dict)
    covered: list[Order] = field(default_factory=list)  # those that are in none of the others

    @property
    def can_leave_now(self) -> int:
        return sum(state.risk == Risk.READY for state in self.to_deliver.values())


def panels_of_today() -> OrderPanels:
    orders = open_orders().in_bulk()

    panels = OrderPanels()
    for pk, state in order_state.of_open_orders().states.items():
        if state.risk == Risk.LATE:
            panels.at_risk[orders[pk]] = state
        elif state.risk == Risk.UNPLANNED:
            panels.unplanned[orders[pk]] = state
        elif state.risk and state.total.in_yard == state.total.undelivered:
            panels.to_deliver[orders[pk]] = state  # perhaps after its days in the yard
        elif state.is_covered:
            panels.covered.append(orders[pk])
    return panels
