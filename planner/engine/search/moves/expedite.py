"""Bring beams forward in an existing plan, displacing only beams that can afford to wait."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ...problem import Order, Pour, PourIdentity, Section
from ..calendar import Calendar
from ..clock import Clock
from ..levels import lateness
from ..packing.knapsack import fullest
from ..previous import all_bare
from ..workload import NEVER, Deadlines, Slot, Workload

SPARE_DAYS = 7  # by which a plan may grow, where its finish is not what matters most

# A slot's rank is the day until which the beams that it would evict can wait, or one of these.
IDLE_SPACE = NEVER + 1
FREE_FORM = NEVER
UNUSABLE = 0

BeamCounts = Counter[str]  # by line


class _RankedSlot(NamedTuple):
    slot: Slot
    rank: int


def expedite(
    work: Workload,
    pours: Iterable[Pour],
    deadlines: Deadlines,
    last_day: int,
    clock: Clock,
    *,
    may_slip: bool = False,
    by_last_start: bool = False,
) -> list[Pour] | None:
    """Rework the pours to make every beam by its deadline and by the last day. None on failure.

    The most urgent beams without a place take idle space and free forms. If those do not suffice
    they evict the least urgent beams, which then look for a place in their turn. With `may_slip`,
    a deadline that cannot be met is moved instead of failing. Urgency goes by the deadline or, with
    `by_last_start`, by the last day to be cast on, which lets a long cure evict a short one.
    """
    board = _Board(work, pours, deadlines, last_day, by_last_start)

    while board.loose:
        if clock.expired:
            return None

        most_urgent = min(board.loose, key=board.can_wait_until)
        section = board.lines[most_urgent].section
        deadline = board.due[most_urgent]
        if board.place(section, deadline):
            continue

        if not may_slip:
            return None
        board.slip(section, deadline)

    return list(board.pours.values())


class _Board:
    """A plan that is being reworked. Every beam is either in a pour and on time, or loose."""

    def __init__(
        self,
        work: Workload,
        pours: Iterable[Pour],
        deadlines: Deadlines,
        last_day: int,
        by_last_start: bool,
    ) -> None:
        self.work = work
        self.by_last_start = by_last_start
        self.lines = work.line_by_id
        self.calendar = Calendar(work)  # the board's pours use its daily limits, but block no form
        self.steady = {pour.identity for pour in all_bare(work.problem, work.problem.steady_pours)}

        self.deadlines = dict(deadlines)
        self.last_day = last_day
        self.due = self._due_days()

        self.pours: dict[tuple[str, int], Pour] = {}  # by form and start day
        self.holder: dict[tuple[str, int], Pour] = {}  # by form and every day it is held
        self.loose = self._keep_beams_on_time(pours)

    def _due_days(self) -> dict[str, int]:
        """By line, the day its beams must be ready."""
        return {
            name: min(line.deadline(self.deadlines), self.last_day)
            for name, line in self.lines.items()
        }

    def can_wait_until(self, name: str) -> int:
        """A line's urgency, as a day. Beams evict only those that can wait for longer."""
        return self._urgency(self.lines[name].section, self.due[name])

    def _urgency(self, section: Section, deadline: int) -> int:
        if self.by_last_start:
            return deadline - section.cure_days + 1
        return deadline

    def _keep_beams_on_time(self, pours: Iterable[Pour]) -> BeamCounts:
        """Put the pours on the board without their late beams. Return all that lack a place."""
        placed: BeamCounts = Counter()
        for pour in pours:
            ready_day = self.work.slot_of(pour).ready_day
            on_time = tuple((name, n) for name, n in pour.beams if self.due[name] >= ready_day)
            if on_time == pour.beams:
                self._put(pour)
            elif on_time:
                self._put(Pour(pour.form, pour.day, on_time))

            for name, count in on_time:
                placed[name] += count

        wanted = Counter({name: line.quantity for name, line in self.lines.items()})
        return wanted - placed

    def place(self, section: Section, deadline: int) -> bool:
        """Place loose beams of this section and deadline. Return False if some can find no room."""
        beams: BeamCounts = Counter()
        for name, count in self.loose.items():
            if self.due[name] == deadline and self.lines[name].section is section:
                beams[name] = count
        self.loose -= beams

        first_day = min(self.lines[name].release_day for name in beams)
        slots_by_rank = self._rank_slots(section, first_day, deadline)

        ranked = [
            _RankedSlot(slot, rank)
            for rank in sorted(slots_by_rank, reverse=True)
            for slot in slots_by_rank[rank]
        ]

        unsteady = [each for each in ranked if not self._steady_pours_in(each.slot)]

        # Swapping with beams that are just as urgent disturbs more pours, so it comes second.
        for swaps in (False, True):
            for slot, rank in unsteady:
                self._fill(slot, beams, deadline, evicts=rank < FREE_FORM, swaps=swaps)
                if not beams:
                    return True

        urgency = self._urgency(section, deadline)
        has_progressed = (
            self._free_the_limits(unsteady, urgency, keep=self.steady)
            or self._change_a_steady_pour(ranked, beams, deadline)
            or self._free_the_limits(unsteady, urgency, keep=set())
        )

        self.loose += beams
        return has_progressed

    def _free_the_limits(
        self, ranked: list[_RankedSlot], urgency: int, keep: set[PourIdentity]
    ) -> bool:
        """Lift the least urgent pour of the days on which the daily limits keep a form empty."""
        days = {
            slot.day
            for slot, _ in ranked
            if (slot.form.id, slot.day) not in self.holder and self._within_limits(slot) != slot
        }

        def can_wait_until(pour: Pour) -> int:
            return min(self.can_wait_until(name) for name, _ in pour.beams)

        pours = [p for p in self.pours.values() if p.day in days and p.identity not in keep]
        pour = max(pours, key=can_wait_until, default=None)
        if pour is None or can_wait_until(pour) <= urgency:
            return False

        self._clear(self.work.slot_of(pour), own=None)
        return True

    def _change_a_steady_pour(
        self, ranked: list[_RankedSlot], beams: BeamCounts, deadline: int
    ) -> bool:
        """Place some beams where that frees the most room for each change, if anywhere."""
        needed = self._size(beams)
        steady = [each.slot for each in ranked if self._steady_pours_in(each.slot)]
        steady.sort(key=lambda slot: -self._room_per_change(slot, deadline, needed))

        for slot in steady:
            self._fill(slot, beams, deadline, evicts=True, swaps=True)
            if self._size(beams) < needed:
                return True
        return False

    def _room_per_change(self, slot: Slot, deadline: int, needed: int) -> float:
        room = slot.room
        if own := self._own_pour(slot):
            room -= self.work.size_of(
                (name, n) for name, n in own.beams if self.due[name] <= deadline
            )
        elif holder := self.holder.get((slot.form.id, slot.day)):
            # A long cure that makes way may leave time for several short ones.
            days_freed = min(self.work.slot_of(holder).ready_day, deadline) - slot.day + 1
            room *= max(1, days_freed // slot.section.cure_days)

        return min(room, needed) / self._steady_pours_in(slot)

    def _steady_pours_in(self, slot: Slot) -> int:
        """How many unchanged steady pours are in the slot's way."""
        if not self.steady:
            return 0

        holders = (self.holder.get((slot.form.id, day)) for day in slot.days)
        return len({pour.identity for pour in holders if pour} & self.steady)

    def slip(self, section: Section, deadline: int) -> None:
        """Give one more day to an order that competes for the section's forms, or to the plan."""
        if deadline < self.last_day:
            self.deadlines[self._least_harmed(section, deadline)] = deadline + 1
        else:
            self.last_day += 1
        self.due = self._due_days()

    def _least_harmed(self, section: Section, deadline: int) -> str:
        """Of the orders that need these forms by the deadline, the one that can best miss it."""
        forms = self.work.forms_for[section]

        harms = []  # by added lateness; then this section's orders first; then the least urgent
        for rival, lines in self.work.lines.items():
            if not any(form.accepts(rival.id) for form in forms):
                continue
            for line in lines:
                if line.order and line.deadline(self.deadlines) <= deadline:
                    delay = self._added_lateness(line.order, deadline + 1)
                    harms.append((delay, rival is not section, -self.due[line.id], line.order.id))

        *_, order_id = min(harms)
        return order_id

    def _added_lateness(self, order: Order, new_deadline: int) -> int:
        return lateness(order, new_deadline) - lateness(order, self.deadlines[order.id])

    def _rank_slots(self, section: Section, first_day: int, deadline: int) -> dict[int, list[Slot]]:
        """The slots that could serve, by rank. The higher it is, the less their use disturbs."""
        forms = self.work.forms_for[section]
        unit = self.work.units[section]
        last_start = deadline - section.cure_days + 1

        slots_by_rank = defaultdict(list)
        for day in range(first_day, last_start + 1):
            if day in self.work.shut_days:
                continue

            for form in forms:
                slot = Slot(form, day, section)
                pour = self._own_pour(slot)
                if pour is None:
                    rank = self._rank_of_clearing(slot, deadline)
                    if rank != UNUSABLE and self.calendar.is_free(form, day, section):
                        slots_by_rank[rank].append(slot)
                    continue

                # A pour of this section can serve twice: by its idle space, and by evicting.
                if slot.room - self.work.size_of(pour.beams) >= unit:
                    slots_by_rank[IDLE_SPACE].append(slot)
                can_wait = [
                    self.can_wait_until(name) for name, _ in pour.beams if self.due[name] > deadline
                ]
                if can_wait:
                    slots_by_rank[min(can_wait)].append(slot)

        return slots_by_rank

    def _own_pour(self, slot: Slot) -> Pour | None:
        """The pour in this very slot: the same form, start day and section."""
        pour = self.pours.get((slot.form.id, slot.day))
        if pour and self.work.section_of(pour) is slot.section:
            return pour
        return None

    def _rank_of_clearing(self, slot: Slot, deadline: int) -> int:
        """The rank of a slot for which every pour in its way must go."""
        urgency = self._urgency(slot.section, deadline)
        rank = FREE_FORM
        for day in range(slot.day, slot.ready_day + 1):
            if pour := self.holder.get((slot.form.id, day)):
                for name, _ in pour.beams:
                    rank = min(rank, self.can_wait_until(name))
                    if rank <= urgency:
                        return UNUSABLE
        return rank

    def _fill(
        self, slot: Slot, beams: BeamCounts, deadline: int, *, evicts: bool, swaps: bool
    ) -> None:
        """Move some of the `beams` into the slot, if that leaves less of them without a place."""
        own = self._own_pour(slot)
        if not own and self._rank_of_clearing(slot, deadline) == UNUSABLE:
            return  # taken since the slots were ranked

        limited = self._within_limits(slot)
        if limited is None:
            return
        slot = limited

        # The beams that are there now make way, compete with the new ones, or stay.
        evicted: BeamCounts = Counter()
        swapped: BeamCounts = Counter()
        kept: BeamCounts = Counter()
        if own:
            for name, count in own.beams:
                if evicts and self.due[name] > deadline:
                    evicted[name] += count
                elif swaps and self.due[name] == deadline:
                    swapped[name] += count
                else:
                    kept[name] += count

        candidates = beams + swapped if swapped else beams
        placed = self._fullest(slot, kept, candidates)
        if self._size(placed) <= self._size(swapped):
            return

        beams += swapped
        beams -= placed
        kept += placed
        self._clear(slot, own)

        # Evicted beams that still fit stay after all.
        staying = self._fullest(slot, kept, evicted)
        self.loose += evicted - staying
        self._put(Pour(slot.form.id, slot.day, tuple((kept + staying).items())))

    def _within_limits(self, slot: Slot) -> Slot | None:
        """What the daily limits leave of the slot, once any pour that starts in it is gone."""
        allowance = self.calendar.allowance
        pour = self.pours.get((slot.form.id, slot.day))
        if pour is None:
            return self.calendar.within_limits(slot)

        allowance.remove(pour)
        limited = self.calendar.within_limits(slot)
        allowance.add(pour)
        return limited

    def _clear(self, slot: Slot, own: Pour | None) -> None:
        """Lift every pour in the slot's way. The beams of all but its own pour become loose."""
        for day in range(slot.day, slot.ready_day + 1):
            pour = self.holder.get((slot.form.id, day))
            if pour is None:
                continue

            self._lift(pour)
            if pour is not own:
                for name, count in pour.beams:
                    self.loose[name] += count

    def _size(self, beams: BeamCounts) -> int:
        return self.work.size_of(beams.items())

    def _fullest(self, slot: Slot, content: BeamCounts, beams: BeamCounts) -> BeamCounts:
        """The beams that best fill what the content leaves of the slot, long ones first."""
        room = max(0, slot.room - self._size(content))
        unit = self.work.units[slot.section]

        lines = (self.lines[name] for name in beams)
        fitting = [line for line in lines if line.size <= room and line.release_day <= slot.day]
        fitting.sort(key=lambda line: -line.size)

        counts = fullest(room // unit, ((line.size // unit, beams[line.id]) for line in fitting))
        return Counter({line.id: n for line, n in zip(fitting, counts, strict=False) if n})

    def _put(self, pour: Pour) -> None:
        self.pours[pour.form, pour.day] = pour
        self.calendar.allowance.add(pour)
        for day in self.work.problem.days_of(pour):
            self.holder[pour.form, day] = pour

    def _lift(self, pour: Pour) -> None:
        del self.pours[pour.form, pour.day]
        self.calendar.allowance.remove(pour)
        for day in self.work.problem.days_of(pour):
            del self.holder[pour.form, day]
