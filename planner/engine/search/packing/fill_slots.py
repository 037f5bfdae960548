"""Cut one section's beams into given slots, by way of the cutting-stock problem."""

import random
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from ...problem import Pour
from ..clock import Clock
from ..workload import Deadlines, Labeller, Line, Slot, Workload
from .cutting_stock import Bin, CuttingStock, is_affordable
from .diving import pack


def recut(
    work: Workload,
    slots: Sequence[tuple[Slot, int]],
    deadlines: Deadlines,
    examples: Sequence[Pour],
    budget: int,
    rng: random.Random,
    clock: Clock,
) -> list[Pour] | None:
    """Pours that meet the deadlines at little cost, within the budget if that can be found.

    Each slot comes with its cost. Beams may be left over.
    None if the problem is too large for this.
    """
    section = slots[0][0].section
    unit = work.units[section]
    days = sorted({slot.day for slot, _ in slots})

    def kind(line: Line) -> tuple[int, int, int]:
        """Lines of one size that may use the same days are one item."""
        last_start = line.deadline(deadlines) - section.cure_days + 1
        return (
            line.size // unit,
            bisect_left(days, line.release_day),
            bisect_right(days, last_start),
        )

    lines = sorted(work.lines[section], key=lambda line: line.order.id if line.order else "")
    wanted: dict[tuple[int, int, int], int] = defaultdict(int)
    for line in lines:
        wanted[kind(line)] += line.quantity
    item = {key: index for index, key in enumerate(wanted)}
    barred = {
        day: frozenset(item[key] for key in wanted if not key[1] <= index < key[2])
        for index, day in enumerate(days)
    }
    alike = defaultdict(list)
    for slot, cost in sorted(slots, key=lambda each: each[0].day):
        alike[slot.room // unit, cost, barred[slot.day]].append(slot)
    bins = [Bin(room, cost, len(group), bar) for (room, cost, bar), group in alike.items()]
    sizes, counts = [size for size, _, _ in wanted], list(wanted.values())
    if not is_affordable(sizes, counts, bins, clock.left):
        return None

    seeds = work.layouts_of(examples, lambda line: item[kind(line)])
    packing = pack(CuttingStock(sizes, counts, bins, seeds), budget, rng, clock)
    if packing is None:
        return None
    labeller = Labeller((item[kind(line)], line.id, line.quantity) for line in lines)
    free = [iter(group) for group in alike.values()]
    pours = []
    fullest_first = sorted(packing.columns, key=lambda c: -sum(sizes[i] * n for i, n in c[1]))
    for bin, layout in fullest_first:
        for _ in range(packing.columns[bin, layout]):
            slot = next(free[bin])
            pours.append(Pour(slot.form.id, slot.day, labeller.label(layout)))
    return pours
