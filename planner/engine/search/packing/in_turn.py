"""Fill slots with one order after another, so that few orders are open on any day.

The orders that share a day may share its forms at no cost. So each day opens just enough orders to
fill its slots, and mixes their beams freely.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ...problem import Pour, Section
from ..clock import Clock
from ..workload import NEVER, Line, Slot, Workload
from .beam_queue import BeamQueue, Entry

LAST_FORMS_SHARE = 0.25  # of a day's room: its forms take the lengths that fill the others badly
WASTE_PERCENT = 1  # expected when a day's beams are packed

Turn = int  # an order's place in the sequence


class Thrift(NamedTuple):
    """How readily another order is opened to save form length."""

    unfilled_share: float = 0  # of a day's room may stay empty
    choice_pours: float = 0  # a section keeps beams for so many pours in hand, to fill each well
    must_fill: bool = False  # whether a full form comes before finishing the first order


def fill_in_turn(
    work: Workload, slots: Sequence[Slot], sequence: Sequence[str], thrift: Thrift, clock: Clock
) -> list[Pour]:
    """Fill slots that serve all the workload's sections alike. Beams may be left over.

    The sequence has the id of every order, and an empty one for the lines that have none.
    """
    book = _Book(work, sequence)

    pours = []
    by_day = sorted(slots, key=lambda slot: (slot.day, -slot.usable_mm))
    for day, of_day in groupby(by_day, key=lambda slot: slot.day):
        clock.check()
        free = list(of_day)
        needs = book.open_orders_for(sum(slot.room for slot in free), day, thrift)

        for section, size in needs.items():
            own = [slot._replace(section=section) for slot in _deal(free, size)]
            pours += book.fill(own, thrift)

    return pours


def _deal(longest_first: list[Slot], size: int) -> list[Slot]:
    """Take slots for beams of this size: long ones while they will be full, then the shortest."""
    dealt = []
    while longest_first and size > 0:
        fitting = (index for index, slot in enumerate(longest_first) if slot.room <= size)
        slot = longest_first.pop(next(fitting, -1))
        dealt.append(slot)
        size -= slot.room
    return dealt


class _Book:
    """The orders in their sequence. Each section has a queue, whose deadlines are the turns."""

    def __init__(self, work: Workload, sequence: Sequence[str]) -> None:
        turn_of = {order: turn for turn, order in enumerate(sequence)}

        def entry(line: Line) -> Entry:
            return Entry(line, first_day=NEVER, deadline=turn_of[line.order_id])

        self.queues = {
            section: BeamQueue(map(entry, lines), work.units[section])
            for section, lines in work.lines.items()
        }

        lines = work.line_by_id.values()
        self.release_days = {turn_of[line.order_id]: line.release_day for line in lines}
        self.waiting = sorted(self.release_days)
        self.open: list[Turn] = []

    def open_orders_for(self, room: int, day: int, thrift: Thrift) -> Counter[Section]:
        """Open orders until they fill the day's room. Return each section's share of it.

        The section of the last order comes last, as that order may go on tomorrow.
        """
        self.open = [turn for turn in self.open if self._sizes_left(turn)]
        may_stay_empty = room * thrift.unfilled_share
        needs: Counter[Section] = Counter()

        released = [turn for turn in self.waiting if self.release_days[turn] <= day]
        for turn in sorted(self.open) + released:
            sizes = self._sizes_left(turn)
            if turn not in self.open:
                if room <= 0 or (room <= may_stay_empty and sum(sizes.values()) > room):
                    break
                self._open(turn)

            for section, size in sizes.items():
                size += size * WASTE_PERCENT // 100
                needs[section] = needs.pop(section, 0) + size
                room -= size

        return needs

    def fill(self, slots: list[Slot], thrift: Thrift) -> list[Pour]:
        """Fill one section's slots of one day. Short forms go first, while the choice is wide."""
        room_left = sum(slot.room for slot in slots)
        last_forms_room = room_left * LAST_FORMS_SHARE

        def supply(turn: Turn) -> int:
            return room_left

        pours = []
        for slot in sorted(slots, key=lambda slot: slot.room):
            queue = self.queues[slot.section]
            self._keep_in_hand(queue, slot.room * thrift.choice_pours, slot.day)

            head = queue.head(slot.room)
            if thrift.must_fill and room_left - slot.room > last_forms_room:
                head = queue.head_that_fills(slot.room)

            if head is not None:
                beams = queue.take(slot.room, head, supply, must_fill=thrift.must_fill)
                pours.append(Pour(slot.form.id, slot.day, beams))
            room_left -= slot.room

        return pours

    def _keep_in_hand(self, queue: BeamQueue, size: float, day: int) -> None:
        """Open the section's next orders until it has beams of this size to choose from."""
        for turn in list(self.waiting):
            if queue.backlog >= size:
                return
            if queue.size_left(turn) and self.release_days[turn] <= day:
                self._open(turn)

    def _open(self, turn: Turn) -> None:
        self.waiting.remove(turn)
        self.open.append(turn)
        for queue in self.queues.values():
            queue.admit_early(turn)

    def _sizes_left(self, turn: Turn) -> dict[Section, int]:
        sizes = {section: queue.size_left(turn) for section, queue in self.queues.items()}
        return {section: size for section, size in sizes.items() if size}
