"""Every place that can take what was picked up.

A board has thousands of places, too many to verify the whole plan for each. So the verifier holds
the changed pours against its running totals. The drop itself is always verified whole.
"""

from collections.abc import Iterator
from datetime import date
from enum import StrEnum
from functools import cache

from planner.common.refusal import Refusal
from planner.engine.verify import Bookings, ordered_length_by_day
from planner.plans.board.draft import Draft, Rearrangement
from planner.plans.board.spots import Move, Spot


class Effect(StrEnum):
    """The worst that a move does to an order's date."""

    HARMLESS = "harmless"
    LATER = "later"  # but in time
    LATE = "late"  # or more late


def open_to(draft: Draft, source: Spot, count: int, dates: list[date]) -> dict[Spot, Effect]:
    """The spots on these dates where the pour, or so many of its beams, may be dropped."""
    rules = _Rules(draft)
    deadlines = _Deadlines(draft)

    found = {}
    for target in _targets(draft, dates, with_beams=source.line_id is not None):
        try:
            change = draft.change(Move(source, target, count))
        except Refusal:
            continue

        if rules.allow(change):
            found[target] = deadlines.effect_of(change)
    return found


def _targets(draft: Draft, dates: list[date], *, with_beams: bool) -> Iterator[Spot]:
    line_ids = {key: pk for pk, key in draft.line_keys.items()}
    open_dates = [day for day in dates if draft.plan.day_of(day) not in draft.problem.closed_days]

    for when in open_dates:
        for form_id in draft.form_names:
            place = Spot(when, form_id)
            yield place

            if with_beams and (pour := draft.pour_at(place)):
                for key, _count in pour.beams:
                    yield Spot(when, form_id, line_ids[key])


class _Rules:
    """Judges a change to a valid plan as the verifier would, without going through the plan."""

    def __init__(self, draft: Draft) -> None:
        self.problem = draft.problem
        self.bookings = Bookings(draft.problem, draft.pours.values())
        self.held_mm = ordered_length_by_day(self.problem, draft.pours.values())

    def allow(self, change: Rearrangement) -> bool:
        if self.bookings.refusal(change.added, change.removed):
            return False
        return self._keeps_loss_limits(change)

    def _keeps_loss_limits(self, change: Rearrangement) -> bool:
        limits_mm = self.problem.max_loss_mm
        if not limits_mm:
            return True

        gained_mm = ordered_length_by_day(self.problem, change.added)
        for day, lost_mm in ordered_length_by_day(self.problem, change.removed).items():
            limit_mm = limits_mm[day - 1] if day <= len(limits_mm) else None
            held_mm = self.held_mm[day] - lost_mm + gained_mm[day]
            if limit_mm is not None and self.problem.usable_mm(day) - held_mm > limit_mm:
                return False
        return True


class _Deadlines:
    """Only an added pour can delay an order, so the others need not be looked at."""

    def __init__(self, draft: Draft) -> None:
        plan = draft.plan
        self.problem = draft.problem
        self.orders = {line.key: line.order for line in draft.snapshot.lines}
        self.leave_date = cache(lambda ready_day: plan.leave_date(plan.date_of(ready_day)))

    def effect_of(self, change: Rearrangement) -> Effect:
        effect = Effect.HARMLESS
        for pour in change.added:
            leave_date = self.leave_date(self.problem.days_of(pour)[-1])

            for key, _count in pour.beams:
                order = self.orders[key]
                if order and order.leave_date and leave_date > order.leave_date:
                    if order.due_date and leave_date > order.due_date:
                        return Effect.LATE
                    effect = Effect.LATER
        return effect
