"""Bring beams forward in an existing plan, displacing only beams that can afford to wait."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ..problem import Pour, Section
from .clock import Clock
from .knapsack import fullest
from .workload import NEVER, Calendar, Deadlines, Slot, Workload


def expedite(
    work: Workload, pours: Iterable[Pour], deadlines: Deadlines, last_day: int, clock: Clock
) -> list[Pour] | None:
    """Rework the pours to make every beam by its deadline and by the last day. None on failure.

    The most urgent beams without a place take idle space and free forms. If those do not suffice
    they evict the least urgent beams, which then look for a place in their turn. As evicted beams
    are always less urgent, this ends.
    """
    board = _Board(work, pours, deadlines, last_day)
    while board.loose:
        deadline, section = min(board.loose, key=lambda key: (key[0], -key[1].cure_days))
        if clock.expired or not board.place(section, deadline):
            return None
    return list(board.pours.values())


class _Board:
    def __init__(
        self, work: Workload, pours: Iterable[Pour], deadlines: Deadlines, last_day: int
    ) -> None:
        self.work, self.lines = work, work.line_by_id
        self.calendar = Calendar(work)  # of what cannot move
        self.due = {name: min(x.deadline(deadlines), last_day) for name, x in self.lines.items()}
        self.pours: dict[tuple[str, int], Pour] = {}  # by form and start day
        self.holder: dict[tuple[str, int], tuple[int, int]] = {}  # a day's pour: start, deadline
        self.loose: dict[tuple[int, Section], Counter[str]] = defaultdict(Counter)
        missing = Counter({name: line.quantity for name, line in self.lines.items()})
        for pour in pours:
            slot = work.slot_of(pour)
            on_time = tuple(beams for beams in pour.beams if self.due[beams[0]] >= slot.ready_day)
            if on_time:
                self._put(pour if on_time == pour.beams else Pour(pour.form, pour.day, on_time))
            for name, count in on_time:
                missing[name] -= count
        self._loosen(missing.items())

    def place(self, section: Section, deadline: int) -> bool:
        """Find a place for the loose beams of this section and deadline."""
        beams = self.loose.pop((deadline, section))
        first = min(self.lines[name].release_day for name in beams)
        for wait, slot in sorted(self._slots(section, first, deadline), key=lambda s: -s[0]):
            self._fill(slot, beams, deadline, evicts=wait < NEVER)
            if not beams:
                return True
        return False

    def _slots(self, section: Section, first: int, deadline: int) -> Iterator[tuple[int, Slot]]:
        """Each slot that could serve, with how long the beams evicted from it could wait."""
        for day in range(first, deadline - section.cure_days + 2):
            for form in self.work.forms_for[section] if day not in self.calendar.shut else ():
                slot = Slot(form, day, section)
                if pour := self._own_pour(slot):
                    yield NEVER + 1, slot  # idle space comes before even a free form
                    waits = [self.due[name] for name, _ in pour.beams if self.due[name] > deadline]
                    if waits:
                        yield min(waits), slot
                elif self.calendar.is_free(*slot) and (wait := self._wait(slot)) > deadline:
                    yield wait, slot

    def _own_pour(self, slot: Slot) -> Pour | None:
        pour = self.pours.get((slot.form.id, slot.day))
        return pour if pour and self.lines[pour.beams[0][0]].section is slot.section else None

    def _holders(self, slot: Slot) -> set[tuple[int, int]]:
        days = ((slot.form.id, day) for day in range(slot.day, slot.ready_day + 1))
        return {self.holder[key] for key in days if key in self.holder}

    def _wait(self, slot: Slot) -> int:
        """The earliest deadline in the pours that stand in the slot's way."""
        return min((deadline for _, deadline in self._holders(slot)), default=NEVER)

    def _fill(self, slot: Slot, beams: Counter[str], deadline: int, evicts: bool) -> None:
        own = self._own_pour(slot)
        if not own and self._wait(slot) <= deadline:
            return  # taken since the slots were ranked
        kept: Counter[str] = Counter()
        evicted: Counter[str] = Counter()
        for name, count in own.beams if own else ():
            (evicted if evicts and self.due[name] > deadline else kept)[name] += count
        if not self._add(slot, kept, beams):
            return
        for start, _ in self._holders(slot):
            pour = self._lift(slot.form.id, start)
            if pour is not own:
                self._loosen(pour.beams)
        self._add(slot, kept, evicted)
        self._loosen(evicted.items())
        self._put(Pour(slot.form.id, slot.day, tuple(kept.items())))

    def _add(self, slot: Slot, content: Counter[str], beams: Counter[str]) -> bool:
        """Move as much as fits from `beams` into the slot's content, long beams first."""
        room = slot.room - self.work.size_of(tuple(content.items()))
        lines = (self.lines[name] for name in beams)
        fitting = [line for line in lines if line.size <= room and line.release_day <= slot.day]
        if not fitting:
            return False
        fitting.sort(key=lambda line: -line.size)
        unit = self.work.units[slot.section]
        counts = fullest(room // unit, ((line.size // unit, beams[line.id]) for line in fitting))
        taken = Counter({line.id: n for line, n in zip(fitting, counts, strict=False)})
        content += taken
        beams -= taken
        return True

    def _loosen(self, beams: Iterable[tuple[str, int]]) -> None:
        for name, count in beams:
            if count:
                self.loose[self.due[name], self.lines[name].section][name] += count

    def _put(self, pour: Pour) -> None:
        self.pours[pour.form, pour.day] = pour
        deadline = min(self.due[name] for name, _ in pour.beams)
        for day in self.work.problem.days_of(pour):
            self.holder[pour.form, day] = pour.day, deadline

    def _lift(self, form: str, start: int) -> Pour:
        pour = self.pours.pop((form, start))
        for day in self.work.problem.days_of(pour):
            del self.holder[form, day]
        return pour
