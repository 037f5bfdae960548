"""Bring beams forward in an existing plan, displacing only beams that can afford to wait."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ...problem import Order, Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..packing.knapsack import fullest
from ..workload import NEVER, Deadlines, Slot, Workload, lateness

SPARE_DAYS = 7  # by which a plan may grow, where its finish is not what matters most


def expedite(
    work: Workload,
    pours: Iterable[Pour],
    deadlines: Deadlines,
    last_day: int,
    clock: Clock,
    *,
    may_slip: bool = False,
) -> list[Pour] | None:
    """Rework the pours to make every beam by its deadline and by the last day. None on failure.

    The most urgent beams without a place take idle space and free forms. If those do not suffice
    they evict the least urgent beams, which then look for a place in their turn. With `may_slip`,
    a deadline that cannot be met is moved instead of failing.
    """
    board = _Board(work, pours, deadlines, last_day)
    while board.loose:
        first = min(board.loose, key=board.due.__getitem__)
        section, deadline = board.lines[first].section, board.due[first]
        if clock.expired:
            return None
        if not board.place(section, deadline):
            if not may_slip:
                return None
            board.slip(section, deadline)
    return list(board.pours.values())


class _Board:
    def __init__(
        self, work: Workload, pours: Iterable[Pour], deadlines: Deadlines, last_day: int
    ) -> None:
        self.work, self.lines = work, work.line_by_id
        self.calendar = Calendar(work)  # of what cannot move
        self.deadlines, self.last_day = dict(deadlines), last_day
        self._set_due_days()
        self.pours: dict[tuple[str, int], Pour] = {}  # by form and start day
        self.holder: dict[tuple[str, int], Pour] = {}  # by form and every day it is held
        placed: Counter[str] = Counter()
        for pour in pours:
            ready_day = work.slot_of(pour).ready_day
            on_time = tuple(beams for beams in pour.beams if self.due[beams[0]] >= ready_day)
            if on_time:
                self._put(pour if on_time == pour.beams else Pour(pour.form, pour.day, on_time))
            for name, count in on_time:
                placed[name] += count
        self.loose = Counter({name: line.quantity for name, line in self.lines.items()}) - placed

    def place(self, section: Section, deadline: int) -> bool:
        """Find a place for the loose beams of this section and deadline."""
        beams = Counter(
            {
                name: count
                for name, count in self.loose.items()
                if self.due[name] == deadline and self.lines[name].section is section
            }
        )
        self.loose -= beams
        first = min(self.lines[name].release_day for name in beams)
        ranked = sorted(self._slots(section, first, deadline), key=lambda each: -each[0])
        # Swapping with beams that are just as urgent disturbs more pours, so it comes second.
        for swaps in (False, True):
            for wait, slot in ranked:
                self._fill(slot, beams, deadline, evicts=wait < NEVER, swaps=swaps)
                if not beams:
                    return True
        self.loose += beams
        return False

    def slip(self, section: Section, deadline: int) -> None:
        """Give more time to the order that suffers least among those competing for the forms."""
        forms = self.work.forms_for[section]
        harms = [
            (
                self._delay(line.order, deadline),
                other is not section,
                -self.due[line.id],
                line.order.id,
            )
            for other, lines in self.work.lines.items()
            if any(form.accepts(other.id) for form in forms)
            for line in lines
            if line.order and line.deadline(self.deadlines) <= deadline
        ]
        if deadline < self.last_day:
            self.deadlines[min(harms)[-1]] = deadline + 1
        else:
            self.last_day += 1
        self._set_due_days()

    def _delay(self, order: Order, missed: int) -> int:
        return lateness(order, missed + 1) - lateness(order, self.deadlines[order.id])

    def _set_due_days(self) -> None:
        self.due = {
            name: min(line.deadline(self.deadlines), self.last_day)
            for name, line in self.lines.items()
        }

    def _slots(self, section: Section, first: int, deadline: int) -> Iterator[tuple[int, Slot]]:
        """Each slot that could serve, with how long its evicted beams could wait."""
        for day in range(first, deadline - section.cure_days + 2):
            for form in self.work.forms_for[section] if day not in self.calendar.shut else ():
                slot = Slot(form, day, section)
                if pour := self._own_pour(slot):
                    if slot.room - self.work.size_of(pour.beams) >= self.work.units[section]:
                        yield NEVER + 1, slot  # idle space comes before even a free form
                    waits = [self.due[name] for name, _ in pour.beams if self.due[name] > deadline]
                    if waits:
                        yield min(waits), slot
                elif (wait := self._wait(slot, deadline)) and self.calendar.is_free(*slot):
                    yield wait, slot

    def _own_pour(self, slot: Slot) -> Pour | None:
        pour = self.pours.get((slot.form.id, slot.day))
        return pour if pour and self.lines[pour.beams[0][0]].section is slot.section else None

    def _wait(self, slot: Slot, deadline: int) -> int:
        """The earliest deadline in the pours that stand in the slot's way; 0 if they must stay."""
        wait = NEVER
        for day in range(slot.day, slot.ready_day + 1):
            if pour := self.holder.get((slot.form.id, day)):
                for name, _ in pour.beams:
                    if (wait := min(wait, self.due[name])) <= deadline:
                        return 0
        return wait

    def _fill(
        self, slot: Slot, beams: Counter[str], deadline: int, *, evicts: bool, swaps: bool
    ) -> None:
        """Move some of the beams into the slot, if that leaves less of them loose."""
        own = self._own_pour(slot)
        if not own and not self._wait(slot, deadline):
            return  # taken since the slots were ranked
        kept, swapped, evicted = Counter[str](), Counter[str](), Counter[str]()
        for name, count in own.beams if own else ():
            if evicts and self.due[name] > deadline:
                evicted[name] += count
            else:
                (swapped if swaps and self.due[name] == deadline else kept)[name] += count
        placed = self._fullest(slot, kept, beams + swapped if swapped else beams)
        if self._size(placed) <= self._size(swapped):
            return
        beams += swapped
        beams -= placed
        kept += placed
        for day in range(slot.day, slot.ready_day + 1):
            if pour := self.holder.get((slot.form.id, day)):
                self._lift(pour)
                for name, count in pour.beams if pour is not own else ():
                    self.loose[name] += count
        staying = self._fullest(slot, kept, evicted)
        self.loose += evicted - staying
        self._put(Pour(slot.form.id, slot.day, tuple((kept + staying).items())))

    def _size(self, beams: Counter[str]) -> int:
        return self.work.size_of(beams.items())

    def _fullest(self, slot: Slot, content: Counter[str], beams: Counter[str]) -> Counter[str]:
        """The beams that best fill what the content leaves of the slot, long ones first."""
        room, unit = slot.room - self._size(content), self.work.units[slot.section]
        lines = (self.lines[name] for name in beams)
        fitting = [line for line in lines if line.size <= room and line.release_day <= slot.day]
        fitting.sort(key=lambda line: -line.size)
        counts = fullest(room // unit, ((line.size // unit, beams[line.id]) for line in fitting))
        return Counter({line.id: n for line, n in zip(fitting, counts, strict=False) if n})

    def _put(self, pour: Pour) -> None:
        self.pours[pour.form, pour.day] = pour
        for day in self.work.problem.days_of(pour):
            self.holder[pour.form, day] = pour

    def _lift(self, pour: Pour) -> None:
        del self.pours[pour.form, pour.day]
        for day in self.work.problem.days_of(pour):
            del self.holder[pour.form, day]
