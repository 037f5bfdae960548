"""The planner's last word: moving pours and beams by hand, and pinning them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from planner import engine
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans import wording
from planner.plans.models import Batch, Plan, PlanForm, Pour
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import Snapshot


@factory_lock()
def move_pour(pour: Pour, form: PlanForm, when: date) -> None:
    """Move a pour to another form or day. A pour that starts there takes its old place."""
    edit = _Edit(pour, form, when)
    changed = [replace(edit.source, form=form.name, day=edit.day)]
    if edit.target:
        changed.append(replace(edit.target, form=edit.source.form, day=edit.source.day))
    edit.apply(changed)


@factory_lock()
def move_beams(
    batch: Batch, count: int, form: PlanForm, when: date, back: tuple[Batch, int] | None = None
) -> None:
    """Move beams to another pour or an empty form, perhaps taking some `back` in exchange."""
    edit = _Edit(batch.pour, form, when)
    here, there = _beams(edit.source), _beams(edit.target)
    _shift(batch.line.key, count, here, there)
    if back:
        _shift(back[0].line.key, back[1], there, here)
    places = [(edit.source.form, edit.source.day, +here), (form.name, edit.day, +there)]
    edit.apply([engine.Pour(name, day, (*beams.items(),)) for name, day, beams in places if beams])


@factory_lock()
def pin_pour(pour: Pour, pinned: bool) -> None:
    _check_pinnable(pour.plan)
    Pour.objects.filter(pk=pour.pk).update(pinned=pinned)


@factory_lock()
def pin_day(plan: Plan, when: date, pinned: bool) -> None:
    """A pinned day keeps its pours, and gets no others."""
    _check_pinnable(plan)
    days = set(plan.pinned_days) - {plan.day_of(when)}
    plan.pinned_days = sorted(days | {plan.day_of(when)} if pinned else days)
    plan.save(update_fields=["pinned_days"])


def _check_pinnable(plan: Plan) -> None:
    plan.refresh_from_db()
    if not (plan.is_editable or plan.is_schedule):
        raise Refusal(_("Only a draft or the schedule can be pinned."))


def _beams(pour: engine.Pour | None) -> Counter[str]:
    beams: Counter[str] = Counter()
    for key, count in pour.beams if pour else ():
        beams[key] += count
    return beams


def _shift(key: str, count: int, giver: Counter[str], taker: Counter[str]) -> None:
    if not 0 < count <= giver[key]:
        raise Refusal(_("That pour has only %(count)s of these beams.") % {"count": giver[key]})
    giver[key] -= count
    taker[key] += count


class _Edit:
    """A change to one pour and to whatever starts at one other place."""

    def __init__(self, pour: Pour, form: PlanForm, when: date) -> None:
        plan = Plan.objects.get(pk=pour.plan_id)
        if not plan.is_draft:
            raise Refusal(_("A released plan cannot be edited. Edit a draft of it instead."))
        if plan.is_quote:
            raise Refusal(_("Adopt this plan before you edit it."))
        if when < plan.start_date:
            raise Refusal(_("That day is before the plan starts."))
        self.day = plan.day_of(when)
        if self.day > plan.figures["finish_day"] + 180:  # the copied calendar ends somewhere
            raise Refusal(_("That day is more than six months after the plan ends."))
        self.snapshot = Snapshot.load(plan)
        self.pours = self.snapshot.pours()
        if pour.pk not in self.pours:
            raise Refusal(_("Someone else changed this pour. Look at it again."))
        self.source = self.pours[pour.pk]
        there = (p for p in self.pours.values() if (p.form, p.day) == (form.name, self.day))
        self.target = next(there, None)
        if self.target == self.source:
            raise Refusal(_("Choose another form or another day."))

    def apply(self, changed: Sequence[engine.Pour]) -> None:
        """Keep the change if the verifier accepts it, pinned so that solving again keeps it."""
        plan, carryover = self.snapshot.plan, self.snapshot.carryover
        # Pins bind the solver, not the planner.
        carryover.pinned_pours, carryover.pinned_days = [], []
        problem = self.snapshot.problem()
        others = [p for p in self.pours.values() if p not in (self.source, self.target)]
        try:
            engine.verify(problem, [*others, *changed])
        except engine.InvalidPlan as error:
            raise Refusal(wording.say(error.message, plan)) from error
        results.store_pours(self.snapshot, problem, [*others, *changed], pinned=changed)
        plan.status, plan.bounds, plan.edits = engine.Status.FEASIBLE, {}, plan.edits + 1
        plan.save()
        carryover.save()
