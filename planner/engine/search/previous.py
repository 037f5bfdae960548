"""The pours of an earlier plan: which of them can stay, and how they return as they were.

A draft holds only ordered beams, in any order. So a previous pour counts as kept if a draft has
its *bare* self, without stock beams, and `Previous.restore` then puts the real one in its place.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from ..problem import Pour, Problem, StockTarget
from ..verify import InvalidPlan, verify_part
from .calendar import Calendar
from .workload import Workload


def bare(problem: Problem, pour: Pour) -> Pour | None:
    """The pour without its stock beams. None if it holds nothing else."""
    if not problem.stock_targets:
        return pour

    ordered = tuple(
        (name, count)
        for name, count in pour.beams
        if not isinstance(problem.beam_by_id.get(name), StockTarget)
    )
    if not ordered:
        return None
    if ordered == pour.beams:
        return pour
    return Pour(pour.form, pour.day, ordered)


def all_bare(problem: Problem, pours: Iterable[Pour]) -> list[Pour]:
    stripped = (bare(problem, pour) for pour in pours)
    return [pour for pour in stripped if pour is not None]


def keepable(work: Workload) -> list[Pour]:
    """The steady pours that are not fixed, but each of which could join the fixed ones."""
    fixed = {pour.identity for pour in work.fixed}
    others = [pour for pour in work.problem.steady_pours if pour.identity not in fixed]
    if not others:
        return []

    remainder = _Remainder(work)
    return [pour for pour in others if remainder.allows(pour)]


def salvage(work: Workload, pours: Iterable[Pour]) -> list[Pour]:
    """As much of some pours as can join the fixed ones: whole pours first, then parts of others."""
    remainder = _Remainder(work)

    saved = []
    damaged = []
    for pour in sorted(pours, key=lambda pour: pour.day):
        if remainder.allows(pour):
            remainder.add(pour)
            saved.append(pour)
        else:
            damaged.append(pour)

    for pour in damaged:
        part = remainder.wanted_part(pour)
        if part and remainder.allows(part):
            remainder.add(part)
            saved.append(part)

    return saved


class _Remainder:
    """The forms, daily limits and beams that the fixed pours and these `pours` leave."""

    def __init__(self, work: Workload, pours: Sequence[Pour] = ()) -> None:
        self.problem = work.problem
        self.calendar = Calendar(work, pours)

        beams = self.problem.beam_by_id.values()
        self.wanted = Counter({beam.id: beam.quantity for beam in beams})
        for pour in (*work.fixed, *pours):
            self._count(pour, -1)

    def allows(self, pour: Pour) -> bool:
        if any(count > self.wanted[name] for name, count in pour.identity.beams):
            return False

        try:
            verify_part(self.problem, [pour])
        except InvalidPlan:
            return False
        return self.calendar.allows(pour)

    def wanted_part(self, pour: Pour) -> Pour | None:
        """The pour with only the beams that are still wanted. None if there are none."""
        beams = tuple(
            (name, min(count, self.wanted[name]))
            for name, count in sorted(pour.identity.beams)
            if self.wanted[name] > 0
        )
        return Pour(pour.form, pour.day, beams) if beams else None

    def add(self, pour: Pour) -> None:
        self.calendar.add(pour)
        self._count(pour, -1)

    def remove(self, pour: Pour) -> None:
        self.calendar.remove(pour)
        self._count(pour, 1)

    def _count(self, pour: Pour, sign: int) -> None:
        for name, count in pour.beams:
            self.wanted[name] += sign * count


class Previous:
    """Finds the previous pours in a draft."""

    def __init__(self, work: Workload) -> None:
        self.work = work
        problem = work.problem

        self._by_bare_identity = {}
        self._stock_only = []  # no draft holds these, so they return wherever they still can
        for pour in problem.previous_pours:
            if stripped := bare(problem, pour):
                self._by_bare_identity[stripped.identity] = pour
            elif pour.day <= problem.steady_days:
                self._stock_only.append(pour)

    def count_in(self, pours: Iterable[Pour]) -> int:
        """How many of a draft's pours are previous ones, of any day."""
        if not self._by_bare_identity:
            return 0
        return len([pour for pour in pours if pour.identity in self._by_bare_identity])

    def restore(self, pours: list[Pour]) -> list[Pour]:
        """Give previous pours back the order of their beams and, if possible, their stock beams."""
        if not self.work.problem.previous_pours:
            return pours
        if not self.work.problem.stock_targets:
            return [self._by_bare_identity.get(pour.identity, pour) for pour in pours]

        remainder = _Remainder(self.work, pours)
        restored = []
        for pour in self._stock_only:
            if remainder.allows(pour):
                remainder.add(pour)
                restored.append(pour)

        for pour in sorted(pours, key=lambda pour: pour.day):
            restored.append(self._with_stock_again(pour, remainder))
        return restored

    def _with_stock_again(self, pour: Pour, remainder: _Remainder) -> Pour:
        previous = self._by_bare_identity.get(pour.identity, pour)
        if previous.identity == pour.identity:
            return previous

        remainder.remove(pour)
        chosen = previous if remainder.allows(previous) else pour
        remainder.add(chosen)
        return chosen
