"""Fill the idle space of a finished plan with stock beams."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence

from ...problem import Pour, Problem, Section, StockTarget
from ..allowance import Allowance
from .knapsack import fullest

# A pour's stock beams are chosen among the longest targets that fit: fewer, in a huge plan.
OFFERS_IN_ALL = 500_000
MOST_OFFERS = 100
FEWEST_OFFERS = 4


def fill_with_stock(problem: Problem, pours: Sequence[Pour]) -> tuple[Pour, ...]:
    """Make each pour in turn as full as the targets and the daily limits allow.

    Pinned and previous pours stay as they are.
    """
    if not problem.stock_targets:
        return tuple(pours)

    wanted = _Wanted(problem, pours)
    settled = {pour.identity for pour in (*problem.pinned_pours, *problem.previous_pours)}
    allowance = Allowance(problem, pours)
    filled = []
    for pour in pours:
        stock = {}
        if pour.identity not in settled:
            stock = wanted.take(problem.section_of(pour), _idle_room(problem, pour, allowance))
        if not stock:
            filled.append(pour)
            continue

        fuller = Pour(pour.form, pour.day, (*pour.beams, *stock.items()))
        filled.append(fuller)
        allowance.remove(pour)
        allowance.add(fuller)

    return tuple(filled)


def _idle_room(problem: Problem, pour: Pour, allowance: Allowance) -> int:
    """What the pour's beams and the daily limits leave of its form's room."""
    section = problem.section_of(pour)
    gap = section.gap_mm
    used = sum((problem.beam_by_id[name].length_mm + gap) * count for name, count in pour.beams)
    room = problem.form_by_id[pour.form].capacity_mm + gap - used
    return min(room, allowance.length_allowed(pour.day, section, new_pours=0) + gap)


class _Wanted:
    """The stock beams that the targets still ask for."""

    def __init__(self, problem: Problem, pours: Sequence[Pour]) -> None:
        self.counts = Counter({target.id: target.quantity for target in problem.stock_targets})
        for pour in pours:
            for name, count in pour.beams:
                self.counts[name] -= count

        self.offers = max(FEWEST_OFFERS, min(MOST_OFFERS, OFFERS_IN_ALL // (1 + len(pours))))
        self.targets: dict[str, list[StockTarget]] = defaultdict(list)  # by section
        for target in sorted(problem.stock_targets, key=_longest_first):
            if self.counts[target.id]:
                self.targets[target.section].append(target)

    def take(self, section: Section, room: int) -> dict[str, int]:
        """How many beams of each target best fill the room.

        Long beams come first: short ones can still use the spaces that those leave.
        """
        targets = self.targets[section.id]
        first = bisect_left(targets, (section.gap_mm - room, ""), key=_longest_first)
        fitting = targets[first : first + self.offers]
        if not fitting:
            return {}

        offers = ((each.length_mm + section.gap_mm, self.counts[each.id]) for each in fitting)
        counts = fullest(room, offers)
        stock = {target.id: count for target, count in zip(fitting, counts, strict=False) if count}

        self.counts.subtract(stock)
        targets[first : first + self.offers] = [each for each in fitting if self.counts[each.id]]
        return stock


def _longest_first(target: StockTarget) -> tuple[int, str]:
    return -target.length_mm, target.id
