"""When beams can leave the factory: the date that a customer is told."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from planner.plant.calendar import WorkingDays
from planner.plant.models import Factory

ONE_DAY = timedelta(1)


@dataclass(frozen=True)
class Leaving:
    """Cured beams are stripped on the next working day, and then rest for the days in the yard.

    They rest on closed days too, but no truck is loaded on one.
    """

    is_open: Callable[[date], bool]
    yard_days: int

    @classmethod
    def now(cls) -> Self:
        """By the factory's calendar and setting as they stand."""
        factory = Factory.get()
        return cls(WorkingDays(factory).is_open, factory.yard_days)

    def after_curing(self, ready_date: date) -> date:
        """When beams can leave that are cured at the end of `ready_date`."""
        return self.after_stripping(self.first_working_day(ready_date + ONE_DAY))

    def after_stripping(self, stripped_on: date) -> date:
        return self.first_working_day(stripped_on + timedelta(self.yard_days))

    def cure_by(self, due_date: date) -> date:
        """The last day on which beams may finish curing and still leave by `due_date`."""
        last_loading = self._last_working_day(due_date)
        last_stripping = self._last_working_day(last_loading - timedelta(self.yard_days))
        return last_stripping - ONE_DAY

    def first_working_day(self, day: date) -> date:
        while not self.is_open(day):
            day += ONE_DAY
        return day

    def _last_working_day(self, day: date) -> date:
        while not self.is_open(day):
            day -= ONE_DAY
        return day
