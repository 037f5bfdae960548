"""Fill the forms of days that lose too much with beams from after the last limited day."""

import random
from collections import Counter

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..levels import loss_over_limits
from ..packing.knapsack import fullest
from ..previous import salvage
from ..workload import Slot, Workload
from .expedite import SPARE_DAYS, expedite


def cut_loss(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Refill every form of those days. The beams that then lack a place go to the later days."""
    work = best.work
    lossy_days = loss_over_limits(work.problem, best.whole_plan).keys()
    last_limited_day = max(work.shortfalls, default=0)
    early = [pour for pour in best.pours if pour.day <= last_limited_day]
    later = [pour for pour in best.pours if pour.day > last_limited_day]
    if not lossy_days or not later:
        return

    refill = _Refill(work, early, rng)
    for pour in early:
        if not lossy_days.isdisjoint(work.problem.days_of(pour)):
            refill.top_up(pour)
    for day in lossy_days:
        refill.pour_empty_forms(day)

    early = list(refill.pours.values())
    rest = work.after(early)
    deadlines = work.deadlines_keeping(best.figures)
    last_day = best.figures.finish_day + SPARE_DAYS
    mended = expedite(rest, salvage(rest, later), deadlines, last_day, clock, may_slip=True)
    if mended is not None:
        best.offer(early + mended)


class _Refill:
    """The early pours, and the beams that they leave."""

    def __init__(self, work: Workload, pours: list[Pour], rng: random.Random) -> None:
        self.work = work
        self.rng = rng
        self.calendar = Calendar(work, pours)
        self.pours = {(pour.form, pour.day): pour for pour in pours}

        left = work.after(pours).line_by_id
        self.spare = Counter({name: line.quantity for name, line in left.items()})

    def top_up(self, pour: Pour) -> None:
        """Choose the pour's beams again, from its own before any others."""
        own = Counter(dict(pour.identity.beams))
        self.calendar.remove(pour)
        slot = self.calendar.within_limits(self.work.slot_of(pour))

        fuller = self._fullest(slot, own) if slot else None
        length_of = self.work.problem.length_of
        if fuller is None or length_of(fuller) <= length_of(pour):
            fuller = pour

        self.spare += own
        self._add(fuller)

    def pour_empty_forms(self, day: int) -> None:
        if day in self.work.shut_days:
            return

        for form in self.work.forms:
            slots = (
                self.calendar.free_slot(form, day, section)
                for section in self.work.lines
                if form.accepts(section.id)
            )
            options = [self._fullest(slot, Counter()) for slot in slots if slot]
            if pour := max(filter(None, options), key=self.work.problem.length_of, default=None):
                self._add(pour)

    def _fullest(self, slot: Slot, own: Counter[str]) -> Pour | None:
        lines = self._released(slot.section, slot.day)
        self.rng.shuffle(lines)
        offers = [*sorted(own.items()), *((name, self.spare[name]) for name in lines)]

        unit = self.work.units[slot.section]
        sizes = ((self.work.line_by_id[name].size // unit, count) for name, count in offers)
        counts = fullest(slot.room // unit, sizes)

        beams: Counter[str] = Counter()
        for (name, _), count in zip(offers, counts, strict=False):
            beams[name] += count
        if not beams.total():
            return None
        return Pour(slot.form.id, slot.day, tuple((+beams).items()))

    def _released(self, section: Section, day: int) -> list[str]:
        lines = self.work.lines[section]
        return [line.id for line in lines if line.release_day <= day and self.spare[line.id]]

    def _add(self, pour: Pour) -> None:
        self.pours[pour.form, pour.day] = pour
        self.calendar.add(pour)
        for name, count in pour.beams:
            self.spare[name] -= count
