"""Among equally good plans, prefer free space on the last days and each order's beams together."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable
from functools import cache
from itertools import islice

from ...problem import Form, Pour, Section
from ..allowance import Allowance
from ..calendar import Calendar
from ..clock import Clock
from ..incumbent import Incumbent
from ..packing.knapsack import fullest
from ..packing.layouts import Labeller
from ..workload import Beams, Deadlines, Slot, Workload

MOVERS = 3  # the next pours of each section that may move to a free slot
PARTNERS = 50  # the later pours that a pour may trade beams with

# A pass gives the plan's new pours, or None if it found nothing to change.
Pass = Callable[[Incumbent, Clock], list[Pour] | None]
Waiting = dict[Section, deque[Pour]]  # pours of one capacity, the earliest first


def tidy(best: Incumbent, clock: Clock) -> None:
    """Make three passes over the plan. One that would break a limit or worsen it is dropped."""
    _try_pass(_pull_forward, best, clock)
    if _try_pass(_top_up, best, clock):
        _try_pass(_pull_forward, best, clock)  # into any form that was emptied
    _try_pass(_group_orders, best, clock)


def _try_pass(make_pass: Pass, best: Incumbent, clock: Clock) -> bool:
    """Return whether the pass gave pours, and they were kept."""
    if clock.expired:
        return False

    pours = make_pass(best, clock)
    if pours is None:
        return False

    best.offer(pours, wins_ties=True)
    return best.pours == pours


def _pull_forward(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Give each free slot to the next pour that was in a form of the same capacity."""
    work = best.work.keeping(best.figures)
    calendar = Calendar(work, best.pours)
    waiting = _waiting_by_capacity(work, best.pours)
    queues = [queue for by_section in waiting.values() for queue in by_section.values()]

    settled: list[Pour] = []
    has_moved = False
    for day in calendar.open_days(1):
        for queue in queues:
            while queue and queue[0].day <= day:
                settled.append(queue.popleft())
        if not any(queues) or clock.expired:
            break

        for form in work.forms:
            if day in calendar.blocked[form.id] or form.capacity_mm not in waiting:
                continue
            if pour := _move_next_pour(work, calendar, waiting[form.capacity_mm], form, day):
                settled.append(pour)
                has_moved = True

    if not has_moved:
        return None
    return settled + [pour for queue in queues for pour in queue]


def _waiting_by_capacity(work: Workload, pours: list[Pour]) -> dict[int, Waiting]:
    waiting: dict[int, Waiting] = defaultdict(lambda: defaultdict(deque))
    for section, own in work.by_section(pours).items():
        for pour in sorted(own, key=lambda pour: pour.day):
            capacity_mm = work.problem.form_by_id[pour.form].capacity_mm
            waiting[capacity_mm][section].append(pour)
    return waiting


def _move_next_pour(
    work: Workload, calendar: Calendar, waiting: Waiting, form: Form, day: int
) -> Pour | None:
    """Move the earliest waiting pour that can start in this form on this day, and return it."""
    candidates: list[Pour] = []
    for section, queue in waiting.items():
        if form.accepts(section.id):
            candidates += islice(queue, MOVERS)

    for pour in sorted(candidates, key=lambda pour: pour.day):
        if not work.is_released(pour.beams, day):
            continue

        moved = Pour(form.id, day, pour.beams)
        calendar.remove(pour)  # it may be in its own way
        if calendar.allows(moved):
            calendar.add(moved)
            waiting[work.section_of(pour)].remove(pour)
            return moved

        calendar.add(pour)

    return None


def _top_up(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Sweep through the days, filling each pour better by trading beams with the next ones."""
    work = best.work.keeping(best.figures)
    deadlines = work.deadlines_keeping(best.figures)
    allowance = Allowance(work.problem, best.whole_plan)

    topped_up = []
    has_traded = False
    for section, pours in work.by_section(best.pours).items():
        sweep = _Sweep(work, section, pours, deadlines, allowance)
        topped_up += sweep.run(clock)
        has_traded = has_traded or sweep.has_traded

    return topped_up if has_traded else None


class _Sweep:
    """The pours of one section while they trade beams: by day, and the fullest of a day first."""

    def __init__(
        self,
        work: Workload,
        section: Section,
        pours: list[Pour],
        deadlines: Deadlines,
        allowance: Allowance,
    ) -> None:
        self.work = work
        self.deadlines = deadlines
        self.allowance = allowance
        self.unit = work.units[section]
        self.size_of = cache(work.size_of)  # large plans repeat the same layouts many times over
        self.rooms = {form.id: form.capacity_mm + section.gap_mm for form in work.forms}

        self.pours = sorted(
            pours, key=lambda pour: (pour.day, self.rooms[pour.form] - self.size_of(pour.beams))
        )
        self.contents = [pour.beams for pour in self.pours]  # as the trades leave them
        self.has_traded = False

    def run(self, clock: Clock) -> list[Pour]:
        """Return the pours as they end up, without those that were emptied."""
        hopeless = set()  # rooms and contents that found no trade, and are not tried again
        result = []

        for index, pour in enumerate(self.pours):
            room = self.rooms[pour.form]
            before = self.contents[index]
            if before and (room, before) not in hopeless and not clock.expired:
                self._trade_with_next(index)
                if self.contents[index] is before:
                    hopeless.add((room, before))

            after = self.contents[index]
            if after is pour.beams:
                result.append(pour)
            elif after:
                result.append(Pour(pour.form, pour.day, after))

        return result

    def _trade_with_next(self, index: int) -> None:
        slot = self.work.slot_of(self.pours[index])
        room = slot.room
        stop = min(index + 1 + PARTNERS, len(self.pours))

        for partner in range(index + 1, stop):
            if room - self.size_of(self.contents[index]) < self.unit:
                return  # it is full
            self._trade(slot, index, partner)

    def _trade(self, slot: Slot, index: int, partner: int) -> None:
        """Refill a pour from its own beams and a later pour's, if that makes it fuller.

        What is left over is then shorter than what the partner held, and so fits its form.
        """
        work = self.work
        lines = work.line_by_id
        unit = self.unit
        partner_ready = self.pours[partner].day + slot.section.cure_days - 1

        # Its own beams must stay if the partner is too late for them.
        must_stay: dict[str, int] = {}
        movable: dict[str, int] = {}
        for name, count in self.contents[index]:
            if lines[name].deadline(self.deadlines) < partner_ready:
                must_stay[name] = count
            else:
                movable[name] = count
        room = slot.room - work.size_of(must_stay.items())
        size_before = work.size_of(movable.items())

        partner_day = self.pours[partner].day
        if self.allowance.limits and partner_day != slot.day:
            more_mm = self.allowance.length_allowed(slot.day, slot.section, new_pours=0)
            room = min(room, size_before + more_mm)

        # The partner's beams cannot come before their release.
        unreleased: dict[str, int] = {}
        for name, count in self.contents[partner]:
            if lines[name].release_day <= slot.day:
                movable[name] = movable.get(name, 0) + count
            else:
                unreleased[name] = unreleased.get(name, 0) + count

        offers = ((lines[name].size // unit, count) for name, count in movable.items())
        taken = dict(zip(movable, fullest(room // unit, offers), strict=False))
        gain = work.size_of(taken.items()) - size_before
        if gain <= 0:
            return

        self.allowance.charge(slot.day, slot.section, gain, pours=0)
        self.allowance.charge(partner_day, slot.section, -gain, pours=0)

        left_over = Counter(movable) - Counter(taken)
        self.contents[index] = _joined(must_stay, taken)
        self.contents[partner] = _joined(left_over, unreleased)
        self.has_traded = True


def _joined(some: dict[str, int], others: dict[str, int]) -> Beams:
    return tuple((Counter(some) + Counter(others)).items())


def _group_orders(best: Incumbent, clock: Clock) -> list[Pour] | None:
    """Hand out equal beams order by order, to the order that is ready soonest first."""
    work = best.work.keeping(best.figures)
    ready_days = best.figures.ready_days
    lines = sorted(
        work.line_by_id.values(), key=lambda line: (line.deadline(ready_days), line.order_id)
    )

    kind_of = {line.id: (line.section.id, line.size, line.release_day) for line in lines}
    if len(set(kind_of.values())) == len(kind_of):
        return None  # no two lines have equal beams

    labeller = Labeller()
    for line in lines:
        labeller.add(kind_of[line.id], line.id, line.quantity)

    pours = []
    for pour in sorted(best.pours, key=lambda pour: pour.day):
        layout: Counter[Hashable] = Counter()
        for name, count in pour.beams:
            layout[kind_of[name]] += count
        pours.append(Pour(pour.form, pour.day, labeller.label(layout.items())))
    return pours
