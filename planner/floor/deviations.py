"""Where the schedule and the factory have drifted apart, and a replan would mend it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from orders.models import BeamType, Order
from planner.floor import order_state, printouts
from planner.plans.models import Plan
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.schedule.blocked_pours import Block
from planner.plans.snapshot.daily_limits import Overload

MOST_NAMED = 3


class OrderBeams(NamedTuple):
    order: Order
    beam_type: BeamType
    beams: int


@dataclass(frozen=True)
class Excerpt:
    """A number of beams, with the first few named."""

    beams: int
    named: list[OrderBeams]
    has_more: bool


@dataclass(frozen=True)
class Deviations:
    unrecorded: list[tuple[date, int]]  # past days, with their pours that may have been cast
    displaced: list[Block]  # pours whose forms were filled with something else
    blocked: list[Block]  # coming pours that something else stops
    overloads: list[Overload]  # coming days that are over a daily limit
    owed: Excerpt  # beams of the schedule's orders that no coming pour or free stock provides
    surplus: Excerpt  # beams in coming pours that are made already, or no longer ordered
    void: list[printouts.Void]  # paper that has to be printed again

    @property
    def why_blocked(self) -> list[str]:
        return blocked_pours.explain(self.blocked)

    @property
    def call_for_a_replan(self) -> bool:
        today = timezone.localdate()
        still_displaced = any(block.date >= today for block in self.displaced)
        cannot_be_cast = still_displaced or self.blocked or self.overloads
        return bool(self.owed.beams or self.surplus.beams or cannot_be_cast)


def from_schedule(schedule: Plan) -> Deviations:
    today = timezone.localdate()

    waiting = scheduled_pours.left_of(schedule)
    blocks, overloads = blocked_pours.check(waiting)

    past = waiting.filter(date__lt=today).order_by("date").values_list("pk", "date")
    unrecorded = Counter(day for pk, day in past if pk not in blocks)

    displaced = []
    blocked = []
    for block in blocks.values():
        if block.displaces:
            displaced.append(block)
        elif block.date >= today:
            blocked.append(block)

    book = order_state.of_open_orders(blocked=blocks)
    scheduled = set(schedule.orders.values_list("order", flat=True))
    short = {key: beams for key, beams in book.short.items() if key[0] in scheduled}

    return Deviations(
        unrecorded=list(unrecorded.items()),
        displaced=displaced,
        blocked=blocked,
        overloads=overloads,
        owed=_excerpt(short),
        surplus=_excerpt(book.surplus),
        void=printouts.void(blocked=blocks),
    )


def _excerpt(beams: Mapping[tuple[int, int], int]) -> Excerpt:
    """`beams` is by order id and beam type id."""
    first_few = sorted(beams)[:MOST_NAMED]
    orders = Order.objects.in_bulk({order_id for order_id, _ in first_few})
    beam_types = BeamType.objects.select_related("section").in_bulk({pk for _, pk in first_few})

    named = [
        OrderBeams(orders[order_id], beam_types[type_id], beams[order_id, type_id])
        for order_id, type_id in first_few
    ]
    return Excerpt(sum(beams.values()), named, has_more=len(beams) > MOST_NAMED)
