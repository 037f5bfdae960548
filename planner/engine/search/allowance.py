"""What the daily limits still allow on each day."""

from collections import Counter
from collections.abc import Iterable

from ..problem import DailyLimit, Pour, Problem, Section

UNLIMITED = 10**12  # millimetres: more than any day's beams


class Allowance:
    """The daily limits, less what the pours use. Amounts are in thousandths, as in a DailyLimit."""

    def __init__(self, problem: Problem, pours: Iterable[Pour] = ()) -> None:
        self.problem = problem
        self.limits = problem.daily_limits
        self._used: Counter[tuple[str, int]] = Counter()  # by limit and day

        if self.limits:
            for pour in pours:
                self.add(pour)

    def waive(self) -> None:
        """Allow anything from now on, for pours that are known to keep the limits."""
        self.limits = ()

    def spare(self, limit: DailyLimit, day: int) -> int:
        return limit.allowed_on(day) - self._used[limit.id, day]

    def is_untouched(self, day: int) -> bool:
        return not any(self._used[limit.id, day] for limit in self.limits)

    def length_allowed(self, day: int, section: Section, new_pours: int = 1) -> int:
        """The length of beams that may be added on this day, along with so many pours."""
        length_mm = UNLIMITED
        for limit in self.limits:
            spare = self.spare(limit, day) - limit.used_by(section.id, 0, new_pours)
            if spare < 0:
                return 0
            if per_mm := limit.per_metre.get(section.id):
                length_mm = min(length_mm, spare // per_mm)
        return length_mm

    def allows(self, pour: Pour) -> bool:
        if not self.limits:
            return True

        section = self.problem.section_of(pour)
        return self.problem.length_of(pour) <= self.length_allowed(pour.day, section)

    def days_over(self) -> list[int]:
        """The days that are over a limit, each once for every such limit."""
        limit_by_id = {limit.id: limit for limit in self.limits}
        return [day for name, day in self._used if self.spare(limit_by_id[name], day) < 0]

    def charge(self, day: int, section: Section, length_mm: int, pours: int) -> None:
        """Use the limits for these beams and pours, or with negative numbers give that back."""
        for limit in self.limits:
            self._used[limit.id, day] += limit.used_by(section.id, length_mm, pours)

    def add(self, pour: Pour) -> None:
        if self.limits:
            self.charge(pour.day, self.problem.section_of(pour), self.problem.length_of(pour), 1)

    def remove(self, pour: Pour) -> None:
        if self.limits:
            self.charge(pour.day, self.problem.section_of(pour), -self.problem.length_of(pour), -1)
