"""The rules, checked one by one. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from .messages import Message, gettext_noop, say
from .problem import DailyLimit, Demand, Pour, Problem, StockTarget

LimitUse = Counter[tuple[DailyLimit, int]]  # by limit and day


class InvalidPlan(Exception):
    """The pours break a rule of their problem."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def verify(problem: Problem, pours: Sequence[Pour]) -> None:
    """Raise InvalidPlan unless the pours are a whole and valid plan."""
    verify_part(problem, pours)
    _check_pins(problem, pours)
    _check_nothing_missing(problem, pours)
    _check_loss_limits(problem, pours)


def verify_part(problem: Problem, pours: Sequence[Pour]) -> None:
    """Check only the rules that more pours could not mend, as for pins."""
    # Layouts repeat from day to day, so one pour stands for each.
    pour_by_layout = {(pour.form, pour.beams): pour for pour in pours}
    for pour in pour_by_layout.values():
        _check_layout(problem, pour)

    for pour in pours:
        _check_days(problem, pour)

    _check_no_overlap(problem, pours)
    _check_no_surplus(problem, pours)
    _check_daily_limits(_use_of_limits(problem, pours))


def overloads(problem: Problem, pours: Sequence[Pour]) -> list[tuple[DailyLimit, int, int]]:
    """Each limit and day that the pours are over, with what they use as the limit counts it."""
    return _over(_use_of_limits(problem, pours))


class Bookings:
    """Valid pours, kept so that a few more can be verified without going through them all again.

    The rules are those of `verify_part`, except that beams are not counted.
    """

    def __init__(self, problem: Problem, pours: Iterable[Pour] = ()) -> None:
        self.pours: list[Pour] = []
        self._problem = problem
        self._holders: dict[tuple[str, int], Pour] = {}  # by form and day
        self._used: LimitUse = Counter()
        for pour in pours:
            self.add(pour)

    def add(self, pour: Pour) -> None:
        self.pours.append(pour)
        if self._problem.daily_limits:
            self._used.update(_use_of_limits(self._problem, [pour]))
        for day in self._problem.days_of(pour):
            self._holders[pour.form, day] = pour

    def refusal(self, added: Sequence[Pour], removed: Collection[Pour] = ()) -> Message | None:
        """Why these pours cannot be added, once those are removed. None if they can."""
        problem = self._problem
        try:
            for pour in added:
                _check_layout(problem, pour)
                _check_days(problem, pour)

            slots = [(pour.form, day) for pour in added for day in problem.days_of(pour)]
            holders = {self._holders[slot] for slot in slots if slot in self._holders}
            _check_no_overlap(problem, [*holders.difference(removed), *added])

            if problem.daily_limits:
                used = _use_of_limits(problem, added)
                freed = _use_of_limits(problem, removed)
                used.update({key: self._used[key] - freed[key] for key in used})
                _check_daily_limits(used)
        except InvalidPlan as error:
            return error.message
        return None


def _refusal(pour: Pour, text: str, **values: str | int) -> InvalidPlan:
    return InvalidPlan(say(text, form=pour.form, day=pour.day, **values))


def _check_layout(problem: Problem, pour: Pour) -> None:
    form = problem.form_by_id.get(pour.form)
    if form is None:
        text = gettext_noop("The pour on {day} uses form {form}, which is not part of this plan.")
        raise _refusal(pour, text)

    if any(beam_id not in problem.beam_by_id for beam_id, _ in pour.beams):
        text = gettext_noop("Form {form} on {day} holds beams that are not part of this plan.")
        raise _refusal(pour, text)

    beams = [(problem.beam_by_id[beam_id], count) for beam_id, count in pour.beams]
    section = problem.section_of(pour)
    others = {beam.section for beam, _ in beams} - {section.id}
    if others:
        text = gettext_noop(
            "Form {form} on {day} would mix sections {section} and {other}. A pour holds only one."
        )
        raise _refusal(pour, text, section=section.id, other=min(others))

    if not form.accepts(section.id):
        text = gettext_noop("Form {form} does not accept section {section}, poured on {day}.")
        raise _refusal(pour, text, section=section.id)

    needed_mm = sum((beam.length_mm + section.gap_mm) * count for beam, count in beams)
    needed_mm -= section.gap_mm  # no gap follows the last beam
    if needed_mm > form.capacity_mm:
        text = gettext_noop(
            "The beams in form {form} on {day} need {needed_mm}, but it holds {capacity_mm}."
        )
        raise _refusal(pour, text, needed_mm=needed_mm, capacity_mm=form.capacity_mm)


def _check_days(problem: Problem, pour: Pour) -> None:
    if pour.day in problem.closed_days:
        text = gettext_noop("Form {form} cannot be poured on {day}: the factory is closed.")
        raise _refusal(pour, text)

    days = problem.days_of(pour)
    down_days = problem.form_by_id[pour.form].down_days.intersection(days)
    if down_days:
        text = gettext_noop("Form {form} cannot be poured on {day}: it is down on {down_day}.")
        raise _refusal(pour, text, down_day=min(down_days))

    ready_day = days[-1]
    if problem.horizon_days is not None and ready_day > problem.horizon_days:
        text = gettext_noop(
            "Form {form}, poured on {day}, is ready on {ready_day}, "
            "but the plan must end by {last_day}."
        )
        raise _refusal(pour, text, ready_day=ready_day, last_day=problem.horizon_days)

    for beam_id, _ in pour.beams:
        order = problem.order_of(problem.beam_by_id[beam_id])
        if order and pour.day < order.release_day:
            text = gettext_noop(
                "Form {form} on {day} holds beams of order {order}, "
                "which may not start before {release_day}."
            )
            raise _refusal(pour, text, order=order.id, release_day=order.release_day)


def _check_no_overlap(problem: Problem, pours: Sequence[Pour]) -> None:
    taken: dict[str, range] = {}  # by form, the days of its latest pour
    for pour in sorted(pours, key=lambda pour: pour.day):
        days = taken.get(pour.form, range(0))
        if pour.day in days:
            text = gettext_noop(
                "Form {form} would hold two pours on {day}: "
                "the one of {first_day} takes it until {ready_day}."
            )
            raise _refusal(pour, text, first_day=days[0], ready_day=days[-1])

        taken[pour.form] = problem.days_of(pour)


def _use_of_limits(problem: Problem, pours: Collection[Pour]) -> LimitUse:
    used: LimitUse = Counter()
    for limit in problem.daily_limits:
        for pour in pours:
            section = problem.section_of(pour)
            used[limit, pour.day] += limit.used_by(section.id, problem.length_of(pour))
    return used


def _over(used: LimitUse) -> list[tuple[DailyLimit, int, int]]:
    over = [(limit, day, use) for (limit, day), use in used.items() if use > limit.allowed_on(day)]
    return sorted(over, key=lambda overload: overload[1])


def _check_daily_limits(used: LimitUse) -> None:
    for limit, day, _use in _over(used):
        text = gettext_noop("The pours on {day} are over the daily limit {limit}.")
        raise InvalidPlan(say(text, day=day, limit=limit.id))


def _check_pins(problem: Problem, pours: Sequence[Pour]) -> None:
    present = set(pours)
    for pour in problem.pinned_pours:
        if pour not in present:
            text = gettext_noop("The pour in form {form} on {day} is pinned. Unpin it first.")
            raise _refusal(pour, text)

    pinned = set(problem.pinned_pours)
    for pour in pours:
        if pour.day in problem.pinned_days and pour not in pinned:
            text = gettext_noop(
                "Form {form} cannot be poured on {day}: that whole day is pinned. Unpin it first."
            )
            raise _refusal(pour, text)


def _check_no_surplus(problem: Problem, pours: Sequence[Pour]) -> None:
    for beam_id, made in count_beams(pours).items():
        beam = problem.beam_by_id[beam_id]
        if made > beam.quantity:
            raise _miscount(problem, beam, made)


def _check_nothing_missing(problem: Problem, pours: Sequence[Pour]) -> None:
    made = count_beams(pours)
    for demand in problem.demands:
        if made[demand.id] < demand.quantity:
            raise _miscount(problem, demand, made[demand.id])


def count_beams(pours: Iterable[Pour]) -> Counter[str]:
    """By the id of their demand or stock target."""
    made: Counter[str] = Counter()
    for pour in pours:
        for beam_id, count in pour.beams:
            made[beam_id] += count
    return made


def _miscount(problem: Problem, beam: Demand | StockTarget, made: int) -> InvalidPlan:
    values: dict[str, str | int] = {
        "section": beam.section,
        "length_mm": beam.length_mm,
        "made": made,
        "wanted": beam.quantity,
    }

    order = problem.order_of(beam)
    if order:
        values["order"] = order.id
        text = gettext_noop(
            "{section} beams of {length_mm} for order {order}: {made} planned, but {wanted} wanted."
        )
    else:
        text = gettext_noop("{section} beams of {length_mm}: {made} planned, but {wanted} wanted.")

    return InvalidPlan(Message(text, values))


def _check_loss_limits(problem: Problem, pours: Sequence[Pour]) -> None:
    """Stock beams are left out: they are a bonus, and a limit must hold without them."""
    if not problem.max_loss_mm:
        return

    held_mm = ordered_length_by_day(problem, pours)
    for day, limit_mm in enumerate(problem.max_loss_mm, start=1):
        loss_mm = problem.usable_mm(day) - held_mm[day]
        if limit_mm is not None and loss_mm > limit_mm:
            text = gettext_noop(
                "The ordered beams leave a loss of {loss_mm} on {day}, "
                "over its limit of {limit_mm}."
            )
            raise InvalidPlan(say(text, day=day, loss_mm=loss_mm, limit_mm=limit_mm))


def ordered_length_by_day(problem: Problem, pours: Iterable[Pour]) -> Counter[int]:
    """What lies in the forms on each day, without the stock beams."""
    held_mm: Counter[int] = Counter()
    for pour in pours:
        beams = [(problem.beam_by_id[beam_id], count) for beam_id, count in pour.beams]
        length_mm = sum(beam.length_mm * count for beam, count in beams if isinstance(beam, Demand))
        for day in problem.days_of(pour):
            held_mm[day] += length_mm
    return held_mm
