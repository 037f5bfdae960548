"""Decide which orders go first in a factory that cannot be on time, by a rule of thumb."""

from collections import Counter

import numpy as np

from ...problem import Order
from ..clock import Clock
from ..workload import Workload


def deadlines_by_weight(work: Workload, days: int, clock: Clock) -> dict[str, int]:
    """Kanet and Li's weighted modified due date rule, with the whole factory as one machine.

    All the work takes `days`. Next goes the order with the least time in hand for its weight,
    which puts small and heavy orders ahead of a large one that is late anyway.
    """
    loads: Counter[Order | None] = Counter()
    for line in work.line_by_id.values():
        loads[line.order] += line.size * line.quantity * line.section.cure_days

    orders = [order for order in loads if order and order.due_day is not None and order.weight]
    durations = np.array([loads[order] for order in orders]) * days / loads.total()
    due_days = np.array([order.due_day for order in orders], dtype=float)
    weights = np.array([order.weight for order in orders])

    deadlines = {}
    now = 0.0
    for _ in orders:
        clock.check()
        time_in_hand = np.maximum(durations, due_days - now)
        index = int(np.argmin(time_in_hand / weights))

        now += durations[index]
        deadlines[orders[index].id] = int(now) + 1
        due_days[index] = np.inf  # so that it is not chosen again

    return deadlines
