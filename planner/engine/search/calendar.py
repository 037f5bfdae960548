"""Which forms are free on which days."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ..problem import Form, Pour, Section
from .workload import Slot, Workload


class Calendar:
    """The days on which each form is down, or taken by the fixed pours or by these `pours`."""

    def __init__(self, work: Workload, pours: Iterable[Pour] = ()) -> None:
        self.shut_days = work.shut_days
        self.blocked = {form.id: set(form.down_days) for form in work.forms}
        for pour in (*work.fixed, *pours):
            self.blocked[pour.form].update(work.problem.days_of(pour))

    def open_days(self, first: int) -> Iterator[int]:
        """The days on which a pour may start, without end."""
        return (day for day in count(first) if day not in self.shut_days)

    def is_free(self, form: Form, day: int, section: Section) -> bool:
        """Whether the form could hold the section from this day until it has cured."""
        return self.blocked[form.id].isdisjoint(range(day, day + section.cure_days))

    def take(self, slot: Slot) -> None:
        form, day, section = slot
        self.blocked[form.id].update(range(day, day + section.cure_days))

    def vacate(self, slot: Slot) -> None:
        form, day, section = slot
        self.blocked[form.id].difference_update(range(day, day + section.cure_days))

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
            if self.is_free(form, day, section):
                slot = Slot(form, day, section)
                self.take(slot)
                slots.append(slot)
        return slots
