"""Which forms are free on which days, and how far the daily limits let them be filled."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ..limits import MAX_FORM_DAYS
from ..problem import Form, Pour, Section
from .allowance import Allowance
from .clock import Abandoned
from .workload import Slot, Workload


class TooManyFormDays(Abandoned):
    """Each day that a pour takes its form costs memory."""


class Calendar:
    """What downtime, the fixed pours and these `pours` leave of the forms and the daily limits.

    A pour that is added uses the limits for its beams. A slot that is taken uses them as if full.
    """

    def __init__(self, work: Workload, pours: Iterable[Pour] = ()) -> None:
        self.work = work
        self.shut_days = work.shut_days
        self.blocked = {form.id: set(form.down_days) for form in work.forms}
        self.allowance = Allowance(work.problem)
        self._form_days = 0
        for pour in (*work.fixed, *pours):
            self.add(pour)

    def open_days(self, first: int) -> Iterator[int]:
        """The days on which a pour may start, without end."""
        return (day for day in count(first) if day not in self.shut_days)

    def is_free(self, form: Form, day: int, section: Section) -> bool:
        """Whether the form could hold the section from this day until it has cured."""
        return self.blocked[form.id].isdisjoint(range(day, day + section.cure_days))

    # Pours

    def allows(self, pour: Pour) -> bool:
        """Whether the pour's form is free, and the daily limits leave enough for it."""
        problem = self.work.problem
        is_free = self.blocked[pour.form].isdisjoint(problem.days_of(pour))
        return is_free and pour.day not in self.shut_days and self.allowance.allows(pour)

    def add(self, pour: Pour) -> None:
        days = self.work.problem.days_of(pour)
        self._form_days += len(days)
        if self._form_days > MAX_FORM_DAYS:
            raise TooManyFormDays

        self.blocked[pour.form].update(days)
        self.allowance.add(pour)

    def remove(self, pour: Pour) -> None:
        days = self.work.problem.days_of(pour)
        self._form_days -= len(days)
        self.blocked[pour.form].difference_update(days)
        self.allowance.remove(pour)

    # Slots

    def free_slot(self, form: Form, day: int, section: Section) -> Slot | None:
        """The slot, with as much room as the daily limits leave. None if no beam could go in."""
        if not self.is_free(form, day, section):
            return None
        return self.within_limits(Slot(form, day, section))

    def within_limits(self, slot: Slot) -> Slot | None:
        """The slot without the room that the daily limits withhold. None if they leave no beam."""
        if not self.allowance.limits:
            return slot

        lines = self.work.lines[slot.section]
        allowed_mm = self.allowance.length_allowed(slot.day, slot.section)

        # A draft must make every beam, even one that is too much for any day that is still to come.
        if slot.day > self.work.last_named_day and self.allowance.is_untouched(slot.day):
            allowed_mm = max(allowed_mm, lines[0].length_mm)

        if allowed_mm < lines[-1].length_mm:
            return None
        return slot._replace(withheld_mm=max(0, slot.form.capacity_mm - allowed_mm))

    def take(self, slot: Slot) -> None:
        self.blocked[slot.form.id].update(slot.days)
        self.allowance.charge(slot.day, slot.section, slot.usable_mm, pours=1)

    def vacate(self, slot: Slot) -> None:
        self.blocked[slot.form.id].difference_update(slot.days)
        self.allowance.charge(slot.day, slot.section, -slot.usable_mm, pours=-1)

    def reopen(self, pour: Pour) -> Slot:
        """Exchange a pour for its slot, with all the room that the daily limits leave."""
        self.remove(pour)
        slot = self.work.slot_of(pour)
        slot = self.within_limits(slot) or slot
        self.take(slot)
        return slot

    def book_all(self, forms: Sequence[Form], section: Section, days: range) -> list[Slot]:
        """Take every slot on these forms that starts and ends within these days."""
        slots = []
        for day in range(days.start, days.stop - section.cure_days + 1):
            if day not in self.shut_days:
                slots += self._book_day(forms, section, day, most=len(forms))
        return slots

    def book_earliest(
        self, forms: Sequence[Form], section: Section, first_day: int, pours: int
    ) -> list[Slot]:
        """Take the earliest slots on these forms for so many pours."""
        slots: list[Slot] = []
        for day in self.open_days(first_day):
            slots += self._book_day(forms, section, day, most=pours - len(slots))
            if len(slots) == pours:
                break
        return slots

    def _book_day(self, forms: Sequence[Form], section: Section, day: int, most: int) -> list[Slot]:
        slots: list[Slot] = []
        for form in forms:
            if len(slots) == most:
                break
            if slot := self.free_slot(form, day, section):
                self.take(slot)
                slots.append(slot)
        return slots
