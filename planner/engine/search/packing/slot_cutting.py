"""Cut one section's beams into given slots, by way of the cutting-stock problem."""

import random
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...problem import Pour
from ..clock import Clock
from ..workload import Deadlines, Line, Slot, Workload
from .cutting_stock import Bin, Column, CuttingStock, is_affordable
from .diving import Packing, pack
from .layouts import Labeller, layouts_of


class CostedSlot(NamedTuple):
    slot: Slot
    cost: int


class _Kind(NamedTuple):
    """Lines of one size that may use the same days. They make one item."""

    size: int  # in the section's units
    first: int  # among the slots' days, the index of the first that they may use
    stop: int  # and of the first that is too late


def cut_into_slots(
    work: Workload,
    slots: Sequence[CostedSlot],
    deadlines: Deadlines,
    examples: Sequence[Pour],
    budget: int,
    rng: random.Random,
    clock: Clock,
) -> list[Pour] | None:
    """Pours that meet the deadlines at little cost, within the budget if that can be found.

    The search starts from the layouts of the `examples`. Beams may be left over.
    None if the problem is too large for the time.
    """
    section = slots[0].slot.section
    unit = work.units[section]
    days = sorted({slot.day for slot, _ in slots})
    lines = sorted(work.lines[section], key=lambda line: line.order_id)

    # Merge the lines into numbered items, and the slots into bins.
    kind_of = {line: _kind(line, unit, days, deadlines) for line in lines}
    wanted: Counter[_Kind] = Counter()
    for line, kind in kind_of.items():
        wanted[kind] += line.quantity

    kinds = list(wanted)
    sizes = [kind.size for kind in kinds]
    counts = list(wanted.values())
    slots_by_bin = _group_into_bins(slots, unit, days, kinds)
    bins = list(slots_by_bin)
    if not is_affordable(sizes, counts, bins, clock.left):
        return None

    item_of = {kind: item for item, kind in enumerate(kinds)}
    seeds = layouts_of(work, examples, lambda line: item_of[kind_of[line]])
    packing = pack(CuttingStock(sizes, counts, bins, seeds), budget, rng, clock)
    if packing is None:
        return None

    labeller = Labeller()
    for line, kind in kind_of.items():
        labeller.add(item_of[kind], line.id, line.quantity)
    return _pours(packing, sizes, list(slots_by_bin.values()), labeller)


def _kind(line: Line, unit: int, days: list[int], deadlines: Deadlines) -> _Kind:
    last_start = line.deadline(deadlines) - line.section.cure_days + 1
    return _Kind(
        size=line.size // unit,
        first=bisect_left(days, line.release_day),
        stop=bisect_right(days, last_start),
    )


def _group_into_bins(
    slots: Sequence[CostedSlot], unit: int, days: list[int], kinds: list[_Kind]
) -> dict[Bin, list[Slot]]:
    """Slots with the same room and cost, which bar the same items, make one bin."""
    barred_on = {}
    for index, day in enumerate(days):
        barred_on[day] = frozenset(
            item for item, kind in enumerate(kinds) if not kind.first <= index < kind.stop
        )

    alike = defaultdict(list)
    for slot, cost in sorted(slots, key=lambda costed: costed.slot.day):
        alike[slot.room // unit, cost, barred_on[slot.day]].append(slot)

    return {
        Bin(room, cost, count=len(group), barred=barred): group
        for (room, cost, barred), group in alike.items()
    }


def _pours(
    packing: Packing, sizes: list[int], slots_by_bin: list[list[Slot]], labeller: Labeller
) -> list[Pour]:
    """The fullest layouts of each bin get its earliest slots."""

    def fullness(column: Column) -> int:
        return sum(sizes[item] * count for item, count in column.layout)

    free_slots = [iter(slots) for slots in slots_by_bin]
    pours = []
    for column in sorted(packing, key=fullness, reverse=True):
        for _ in range(packing[column]):
            slot = next(free_slots[column.bin])
            pours.append(Pour(slot.form.id, slot.day, labeller.label(column.layout)))
    return pours
