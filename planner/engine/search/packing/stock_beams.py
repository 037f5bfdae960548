"""Fill the idle space of a finished plan with stock beams."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ...problem import Pour, Problem, StockTarget
from .knapsack import fullest


def fill_with_stock(problem: Problem, pours: Sequence[Pour]) -> tuple[Pour, ...]:
    """Each pour in turn gets as full as the targets allow. No pour is added, moved or unpinned."""
    if not problem.stock_targets:
        return tuple(pours)
    wanted = Counter({target.id: target.quantity for target in problem.stock_targets})
    for pour in problem.pinned_pours:
        for name, count in pour.beams:
            wanted[name] -= count
    targets: dict[str, list[StockTarget]] = defaultdict(list)
    # Long beams first: short ones can still use the spaces that those leave.
    for target in sorted(problem.stock_targets, key=lambda target: (-target.length_mm, target.id)):
        targets[target.section].append(target)
    pinned = set(problem.pinned_pours)
    filled = []
    for pour in pours:
        section = problem.section_of(pour)
        gap = section.gap_mm
        used = sum((problem.beam_by_id[name].length_mm + gap) * n for name, n in pour.beams)
        room = problem.form_by_id[pour.form].capacity_mm + gap - used
        fitting = [t for t in targets[section.id] if t.length_mm + gap <= room and wanted[t.id]]
        if fitting and pour not in pinned:
            counts = fullest(room, ((t.length_mm + gap, wanted[t.id]) for t in fitting))
            stock = {t.id: n for t, n in zip(fitting, counts, strict=False) if n}
            wanted.subtract(stock)
            pour = Pour(pour.form, pour.day, (*pour.beams, *stock.items()))
        filled.append(pour)
    return tuple(filled)
