"""Among equally good plans, prefer free space on the last days and each order's beams together."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable
from functools import cache
from itertools import islice

from ...problem import Pour, Section
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.knapsack import fullest
from ..workload import Beams, Deadlines, Labeller, Slot, Workload

PARTNERS = 50  # the later pours that a pour may trade beams with


def tidy(best: Incumbent, clock: Clock) -> None:
    """A pass that would break a loss limit or worsen the goal is dropped."""

    def changed(step: Callable[[Incumbent, Clock], list[Pour] | None]) -> bool:
        pours = None if clock.expired else step(best, clock)
        if pours is not None:
            best.offer(pours, wins_ties=True)
        return best.pours == pours

    changed(_pull_forward)
    if changed(_top_up):
        changed(_pull_forward)  # into any form that was emptied
    changed(_group_orders)


def _pull_forward(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Give each free slot to the next pour that was in a form of the same capacity."""
    work = best.work
    calendar = Calendar(work, best.pours)
    waiting: dict[int, dict[Section, deque[Pour]]] = defaultdict(lambda: defaultdict(deque))
    for section, pours in work.by_section(best.pours).items():
        for pour in sorted(pours, key=lambda pour: pour.day):
            waiting[work.problem.form_by_id[pour.form].capacity_mm][section].append(pour)
    settled: list[Pour] = []
    moved = False
    for day in calendar.open_days(1):
        queues = [queue for by_section in waiting.values() for queue in by_section.values()]
        for queue in queues:
            while queue and queue[0].day <= day:
                settled.append(queue.popleft())
        if not any(queues) or clock.expired:
            break
        for form in work.forms:
            if day in calendar.blocked[form.id]:
                continue
            candidates = [
                (pour, queue)
                for section, queue in waiting.get(form.capacity_mm, {}).items()
                if form.accepts(section.id)
                for pour in islice(queue, 3)
            ]
            for pour, queue in sorted(candidates, key=lambda candidate: candidate[0].day):
                old = work.slot_of(pour)
                calendar.vacate(*old)
                if calendar.is_free(form, day, old.section) and work.is_released(pour.beams, day):
                    calendar.take(form, day, old.section)
                    queue.remove(pour)
                    settled.append(Pour(form.id, day, pour.beams))
                    moved = True
                    break
                calendar.take(*old)
    return [*settled, *(pour for queue in queues for pour in queue)] if moved else None


def _top_up(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Sweep through the days, filling each pour better by trading beams with the next ones."""
    work = best.work
    deadlines = work.deadlines_keeping(best.figures)
    size_of = cache(work.size_of)  # large plans repeat the same layouts many times over
    capacity = {form.id: form.capacity_mm for form in work.forms}
    result, traded = [], False
    for section, pours in work.by_section(best.pours).items():
        pours.sort(key=lambda pour: (pour.day, capacity[pour.form] - size_of(pour.beams)))
        contents = [pour.beams for pour in pours]
        hopeless = set()
        for index, pour in enumerate(pours):
            room, before = capacity[pour.form] + section.gap_mm, contents[index]
            if before and (room, before) not in hopeless and not clock.expired:
                slot = work.slot_of(pour)
                for other in range(index + 1, min(index + 1 + PARTNERS, len(pours))):
                    if room - size_of(contents[index]) < work.units[section]:
                        break
                    later = pours[other].day + section.cure_days - 1
                    trade = _trade(work, slot, contents[index], contents[other], later, deadlines)
                    if trade:
                        contents[index], contents[other] = trade
                        traded = True
                if contents[index] is before:
                    hopeless.add((room, before))
            if contents[index] is pour.beams:
                result.append(pour)
            elif contents[index]:
                result.append(Pour(pour.form, pour.day, contents[index]))
    return result if traded else None


def _trade(
    work: Workload, slot: Slot, own: Beams, others: Beams, later: int, deadlines: Deadlines
) -> tuple[Beams, Beams] | None:
    """Refill the slot from two pours' beams. The rest, being shorter, fits the other pour."""
    lines, unit = work.line_by_id, work.units[slot.section]
    kept = {name: n for name, n in own if lines[name].deadline(deadlines) < later}
    loose = {name: n for name, n in own if name not in kept}
    room = slot.room - work.size_of(kept.items())
    filled = work.size_of(loose.items())
    rest: dict[str, int] = {}
    for name, n in others:
        side = loose if lines[name].release_day <= slot.day else rest
        side[name] = side.get(name, 0) + n
    counts = fullest(room // unit, ((lines[name].size // unit, n) for name, n in loose.items()))
    taken = dict(zip(loose, counts, strict=False))
    if work.size_of(taken.items()) <= filled:
        return None
    first, second = Counter(kept) + Counter(taken), Counter(loose) - Counter(taken) + Counter(rest)
    return tuple(first.items()), tuple(second.items())


def _group_orders(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Hand out equal beams order by order, to the order that is ready soonest first."""
    work, ready_days = best.work, best.figures.ready_days
    lines = sorted(
        work.line_by_id.values(),
        key=lambda line: (line.deadline(ready_days), line.order.id if line.order else ""),
    )
    kinds = {line.id: (line.section.id, line.size, line.release_day) for line in lines}
    if len(set(kinds.values())) == len(kinds):
        return None
    labeller = Labeller((kinds[line.id], line.id, line.quantity) for line in lines)
    pours = []
    for pour in sorted(best.pours, key=lambda pour: pour.day):
        layout: Counter[object] = Counter()
        for name, count in pour.beams:
            layout[kinds[name]] += count
        pours.append(Pour(pour.form, pour.day, labeller.label(layout.items())))
    return pours
