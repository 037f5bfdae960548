"""The rules, checked one by one. Nothing here is shared with the search."""

from collections import Counter
from collections.abc import Sequence

from .messages import Message, gettext_noop, say
from .problem import Demand, Pour, Problem, StockTarget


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
    for pour in {(pour.form, pour.beams): pour for pour in pours}.values():  # layouts repeat
        _check_layout(problem, pour)
    for pour in pours:
        _check_days(problem, pour)
    _check_no_overlap(problem, pours)
    _check_no_surplus(problem, pours)


def _refuse(pour: Pour, text: str, **values: str | int) -> InvalidPlan:
    return InvalidPlan(say(text, form=pour.form, day=pour.day, **values))


def _check_layout(problem: Problem, pour: Pour) -> None:
    form = problem.form_by_id.get(pour.form)
    if form is None:
        text = gettext_noop("The pour on {day} uses form {form}, which is not part of this plan.")
        raise _refuse(pour, text)
    if any(name not in problem.beam_by_id for name, _ in pour.beams):
        text = gettext_noop("Form {form} on {day} holds beams that are not part of this plan.")
        raise _refuse(pour, text)
    beams = [(problem.beam_by_id[name], count) for name, count in pour.beams]
    section = problem.section_of(pour)
    if others := {beam.section for beam, _ in beams} - {section.id}:
        text = gettext_noop(
            "Form {form} on {day} would mix sections {section} and {other}. A pour holds only one."
        )
        raise _refuse(pour, text, section=section.id, other=min(others))
    if not form.accepts(section.id):
        text = gettext_noop("Form {form} does not accept section {section}, poured on {day}.")
        raise _refuse(pour, text, section=section.id)
    needed = sum((beam.length_mm + section.gap_mm) * count for beam, count in beams)
    needed -= section.gap_mm
    if needed > form.capacity_mm:
        text = gettext_noop(
            "The beams in form {form} on {day} need {needed_mm}, but it holds {capacity_mm}."
        )
        raise _refuse(pour, text, needed_mm=needed, capacity_mm=form.capacity_mm)


def _check_days(problem: Problem, pour: Pour) -> None:
    days = problem.days_of(pour)
    if pour.day in problem.closed_days:
        text = gettext_noop("Form {form} cannot be poured on {day}: the factory is closed.")
        raise _refuse(pour, text)
    if down := problem.form_by_id[pour.form].down_days.intersection(days):
        text = gettext_noop("Form {form} cannot be poured on {day}: it is down on {down_day}.")
        raise _refuse(pour, text, down_day=min(down))
    if problem.horizon_days is not None and days[-1] > problem.horizon_days:
        text = gettext_noop(
            "Form {form}, poured on {day}, is ready on {ready_day}, "
            "but the plan must end by {last_day}."
        )
        raise _refuse(pour, text, ready_day=days[-1], last_day=problem.horizon_days)
    for name, _ in pour.beams:
        order = problem.order_of(problem.beam_by_id[name])
        if order and pour.day < order.release_day:
            text = gettext_noop(
                "Form {form} on {day} holds beams of order {order}, "
                "which may not start before {release_day}."
            )
            raise _refuse(pour, text, order=order.id, release_day=order.release_day)


def _check_no_overlap(problem: Problem, pours: Sequence[Pour]) -> None:
    taken_until: dict[str, int] = {}
    for pour in sorted(pours, key=lambda pour: pour.day):
        if pour.day <= taken_until.get(pour.form, 0):
            text = gettext_noop(
                "Form {form} cannot be poured on {day}: another pour takes it until {ready_day}."
            )
            raise _refuse(pour, text, ready_day=taken_until[pour.form])
        taken_until[pour.form] = problem.days_of(pour)[-1]


def _check_pins(problem: Problem, pours: Sequence[Pour]) -> None:
    present, pinned = set(pours), set(problem.pinned_pours)
    for pour in problem.pinned_pours:
        if pour not in present:
            text = gettext_noop("The pour in form {form} on {day} is pinned. Unpin it first.")
            raise _refuse(pour, text)
    for pour in pours:
        if pour.day in problem.pinned_days and pour not in pinned:
            text = gettext_noop(
                "Form {form} cannot be poured on {day}: that whole day is pinned. Unpin it first."
            )
            raise _refuse(pour, text)


def _check_no_surplus(problem: Problem, pours: Sequence[Pour]) -> None:
    for name, made in _count_beams(pours).items():
        if made > problem.beam_by_id[name].quantity:
            raise _miscount(problem, problem.beam_by_id[name], made)


def _check_nothing_missing(problem: Problem, pours: Sequence[Pour]) -> None:
    made = _count_beams(pours)
    for demand in problem.demands:
        if made[demand.id] < demand.quantity:
            raise _miscount(problem, demand, made[demand.id])


def _count_beams(pours: Sequence[Pour]) -> Counter[str]:
    made: Counter[str] = Counter()
    for pour in pours:
        for name, count in pour.beams:
            made[name] += count
    return made


def _miscount(problem: Problem, beam: Demand | StockTarget, made: int) -> InvalidPlan:
    values: dict[str, str | int] = {
        "section": beam.section,
        "length_mm": beam.length_mm,
        "made": made,
        "wanted": beam.quantity,
    }
    if order := problem.order_of(beam):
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
    held: Counter[int] = Counter()
    for pour in pours:
        beams = ((problem.beam_by_id[name], count) for name, count in pour.beams)
        length = sum(beam.length_mm * count for beam, count in beams if isinstance(beam, Demand))
        for day in problem.days_of(pour):
            held[day] += length
    for day, limit in enumerate(problem.max_loss_mm, start=1):
        loss = problem.usable_mm(day) - held[day]
        if limit is not None and loss > limit:
            text = gettext_noop(
                "The ordered beams leave a loss of {loss_mm} on {day}, "
                "over its limit of {limit_mm}."
            )
            raise InvalidPlan(say(text, day=day, loss_mm=loss, limit_mm=limit))
