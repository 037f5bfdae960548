"""Which forms are free on which days."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from ..problem import Form, Pour, Section
from .workload import Slot, Workload


class Calendar:
    """The days on which each form is down or taken."""

    def __init__(self, work: Workload, pours: Iterable[Pour] = ()) -> None:
        problem = work.problem
        self.shut = problem.closed_days | problem.pinned_days
        self.blocked = {form.id: set(form.down_days) for form in work.forms}
        for pour in (*work.fixed, *pours):
            self.blocked[pour.form].update(problem.days_of(pour))

    def open_days(self, first: int) -> Iterator[int]:
        """The days on which a pour may start, without end."""
        return (day for day in count(first) if day not in self.shut)

    def is_free(self, form: Form, day: int, section: Section) -> bool:
        return self.blocked[form.id].isdisjoint(range(day, day + section.cure_days))

    def take(self, form: Form, day: int, section: Section) -> None:
        self.blocked[form.id].update(range(day, day + section.cure_days))

    def vacate(self, form: Form, day: int, section: Section) -> None:
        self.blocked[form.id].difference_update(range(day, day + section.cure_days))

    def book_all(self, forms: Sequence[Form], section: Section, days: range) -> list[Slot]:
        """Take every slot on these forms that lies within these days."""
        slots = []
        for day in range(days.start, days.stop - section.cure_days + 1):
            if day not in self.shut:
                for form in forms:
                    if self.is_free(form, day, section):
                        self.take(form, day, section)
                        slots.append(Slot(form, day, section))
        return slots

    def book(self, forms: Sequence[Form], first: int, section: Section, pours: int) -> list[Slot]:
        """Take the earliest slots on these forms from day `first` on."""
        slots: list[Slot] = []
        for day in self.open_days(first):
            free = (form for form in forms if self.is_free(form, day, section))
            for form in islice(free, pours - len(slots)):
                self.take(form, day, section)
                slots.append(Slot(form, day, section))
            if len(slots) == pours:
                break
        return slots
