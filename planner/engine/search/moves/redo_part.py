"""Plan a few pours afresh, with all the others fixed."""

import random

from ...problem import Pour
from ..allowance import Allowance
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..levels import BREACH, loss_over_limits
from ..models.exact import build_exact_model
from ..models.prices import prices_by_length
from ..models.span import Span
from ..packing.slot_cutting import CostedSlot, cut_into_slots
from ..workload import Deadlines, Slot, Workload, without
from .expedite import SPARE_DAYS

RECUT_POURS = (12, 24, 48, 96)
RECUT_SECONDS = 1
WINDOW_POURS = (4, 6, 9, 14)
WINDOW_SECONDS = 0.3
WINDOW_REACH = 3  # days by which a window's pours may move


def recut_some_pours(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Gather the idle space of some pours of one section, to save a pour or use shorter forms."""
    work = best.work.keeping(best.figures)
    centre = _pour_with_idle_space(work, best.pours, rng)
    section = work.problem.section_of(centre)
    candidates = work.by_section(best.pours)[section]
    chosen = _choose_for_recut(work, candidates, centre.day, rng)

    rest = without(best.pours, chosen)
    deadlines = work.deadlines_keeping(best.figures)
    days = _days_near(best, [work.slot_of(pour) for pour in chosen])

    is_whole_section = len(chosen) == len(candidates)
    clock = clock.share(0.8) if is_whole_section else clock.at_most(RECUT_SECONDS)
    if pours := recut(work.after(rest), chosen, days, deadlines, rng, clock, must_save=True):
        best.offer(rest + pours, wins_ties=True)


def recut(
    part: Workload,
    pours: list[Pour],
    days: range,
    deadlines: Deadlines,
    rng: random.Random,
    clock: Clock,
    *,
    must_save: bool = False,
) -> list[Pour] | None:
    """Cut the beams of some pours again, into their own slots and the free ones of these days.

    With `must_save`, look for a way that takes less form. None if beams are left over.
    """
    section = part.section_of(pours[0])
    calendar = Calendar(part, pours)
    own = [calendar.reopen(pour) for pour in pours]
    free = calendar.book_all(part.forms_for[section], section, days)
    slots = [CostedSlot(slot, slot.form.capacity_mm) for slot in own + free]

    budget = sum(cost for _, cost in slots)
    if must_save:
        budget = sum(slot.form.capacity_mm for slot in own) - 1

    new_pours = cut_into_slots(part, slots, deadlines, pours, budget, rng, clock)
    if new_pours and not part.after(new_pours).lines:
        return new_pours
    return None


def _pour_with_idle_space(work: Workload, pours: list[Pour], rng: random.Random) -> Pour:
    """The more form an idle space takes, the likelier its pour. A full one has a small chance."""
    odds = []
    for pour in pours:
        slot = work.slot_of(pour)
        odds.append(1 + (slot.room - work.size_of(pour.beams)) * slot.section.cure_days)

    (chosen,) = rng.choices(pours, weights=odds)
    return chosen


def _choose_for_recut(
    work: Workload, pours: list[Pour], day: int, rng: random.Random
) -> list[Pour]:
    """Of the pours near the day: the emptiest, and as many again at random."""
    count = rng.choice(RECUT_POURS)
    nearby = nearest_to(pours, day, 4 * count, rng)
    nearby.sort(key=lambda pour: work.size_of(pour.beams) - work.slot_of(pour).room)

    half = count // 2
    return nearby[:half] + some_of(nearby[half:], half, rng)


def _days_near(best: Incumbent, slots: list[Slot]) -> range:
    """The days of the slots, and some more if idle length matters more than the finish."""
    first = min(slot.day for slot in slots)
    last = max(slot.ready_day for slot in slots)
    if "idle_mm" in best.levels:
        last += SPARE_DAYS

    return range(first, best.work.within_horizon(last) + 1)


def solve_a_window(best: Incumbent, rng: random.Random, clock: Clock) -> None:
    """Free a few pours around one day, and ask the exact model to do better with them."""
    level = rng.choice(best.open_levels) if best.is_valid else BREACH
    centre = _day_to_work_on(best, level, rng)
    chosen = _choose_for_window(best, centre, rng)

    rest = without(best.pours, chosen)
    part = best.work.after(best.previous.restore(rest))

    # The pours may use their own days, and a day near each.
    days = {centre, *(pour.day for pour in chosen)}
    days |= {max(1, day + rng.randint(-WINDOW_REACH, WINDOW_REACH)) for day in days}
    span = Span(sorted(days), least_finish=0)

    ceilings = best.ceilings(level) | {level: best.score[level] - 1}
    prices = [prices_by_length(part, section) for section in part.lines]
    exact = build_exact_model(part, prices, span, ceilings, clock)

    outcome = exact.minimise(level, clock.at_most(WINDOW_SECONDS))
    if outcome.values:
        best.offer(rest + exact.pours(outcome.values))


def _day_to_work_on(best: Incumbent, level: str, rng: random.Random) -> int:
    """A day over a limit, a steady day, the last day if the plan is too long, or any."""
    work = best.work
    if over := loss_over_limits(work.problem, best.whole_plan):
        return rng.choice(list(over))
    if overloaded := Allowance(work.problem, best.whole_plan).days_over():
        return rng.choice([*overloaded, rng.randint(1, work.last_named_day + 1)])
    if level == "changed_pours":
        return rng.choice(work.problem.steady_pours).day
    if level in (BREACH, "finish_day"):
        return best.figures.finish_day
    return rng.choice(best.pours).day


def _choose_for_window(best: Incumbent, day: int, rng: random.Random) -> list[Pour]:
    """The pours nearest to the day, and as many again of their sections, from near or far."""
    section_of = best.work.problem.section_of
    count = rng.choice(WINDOW_POURS)
    half = count // 2
    nearest = nearest_to(best.pours, day, half, rng)

    sections = {section_of(pour) for pour in nearest}
    others = [pour for pour in without(best.pours, nearest) if section_of(pour) in sections]
    reach = rng.choice((2 * count, len(others)))
    others = nearest_to(others, day, reach, rng)

    return nearest + some_of(others, half, rng)


def nearest_to(pours: list[Pour], day: int, count: int, rng: random.Random) -> list[Pour]:
    """So many pours nearest to the day. Ties are broken at random."""
    return sorted(pours, key=lambda pour: abs(pour.day - day) + rng.random())[:count]


def some_of(pours: list[Pour], most: int, rng: random.Random) -> list[Pour]:
    return rng.sample(pours, min(most, len(pours)))
