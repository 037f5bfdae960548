"""Fill the idle space of a finished plan with stock beams."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...problem import Pour, Problem, StockTarget
from ..allowance import Allowance
from .knapsack import fullest


def fill_with_stock(problem: Problem, pours: Sequence[Pour]) -> tuple[Pour, ...]:
    """Make each pour in turn as full as the targets and the daily limits allow.

    Pinned and previous pours stay as they are.
    """
    if not problem.stock_targets:
        return tuple(pours)

    wanted = Counter({target.id: target.quantity for target in problem.stock_targets})
    for pour in pours:
        for name, count in pour.beams:
            wanted[name] -= count

    # Long beams first: short ones can still use the spaces that those leave.
    targets: dict[str, list[StockTarget]] = defaultdict(list)  # by section
    for target in sorted(problem.stock_targets, key=lambda target: (-target.length_mm, target.id)):
        targets[target.section].append(target)

    settled = {pour.identity for pour in (*problem.pinned_pours, *problem.previous_pours)}
    allowance = Allowance(problem, pours)
    filled = []
    for pour in pours:
        stock = _stock_that_fits(problem, pour, targets, wanted, allowance)
        if not stock or pour.identity in settled:
            filled.append(pour)
            continue

        fuller = Pour(pour.form, pour.day, (*pour.beams, *stock.items()))
        filled.append(fuller)
        wanted.subtract(stock)
        allowance.remove(pour)
        allowance.add(fuller)

    return tuple(filled)


def _stock_that_fits(
    problem: Problem,
    pour: Pour,
    targets: dict[str, list[StockTarget]],
    wanted: Counter[str],
    allowance: Allowance,
) -> dict[str, int]:
    """How many beams of each target best fill the pour's idle space."""
    section = problem.section_of(pour)
    gap = section.gap_mm
    used = sum((problem.beam_by_id[name].length_mm + gap) * count for name, count in pour.beams)
    room = problem.form_by_id[pour.form].capacity_mm + gap - used
    room = min(room, allowance.length_allowed(pour.day, section, new_pours=0) + gap)

    fitting = [
        target
        for target in targets[section.id]
        if target.length_mm + gap <= room and wanted[target.id]
    ]
    if not fitting:
        return {}

    counts = fullest(room, ((target.length_mm + gap, wanted[target.id]) for target in fitting))
    return {target.id: count for target, count in zip(fitting, counts, strict=False) if count}
