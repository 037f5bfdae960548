"""Move pours and beams by hand, and pin them."""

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

MAX_DAYS_PAST_FINISH = 180  # the copied calendar ends somewhere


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
    source_beams = _beams(edit.source)
    target_beams = _beams(edit.target)

    _shift(batch.line.key, count, giver=source_beams, taker=target_beams)
    if back:
        back_batch, back_count = back
        _shift(back_batch.line.key, back_count, giver=target_beams, taker=source_beams)

    # Drop the lines that have no beam left. A pour that has none is gone.
    source_beams = +source_beams
    target_beams = +target_beams

    changed = []
    if source_beams:
        changed.append(replace(edit.source, beams=tuple(source_beams.items())))
    if target_beams:
        changed.append(engine.Pour(form.name, edit.day, tuple(target_beams.items())))
    edit.apply(changed)


@factory_lock()
def pin_pour(pour: Pour, pinned: bool) -> None:
    _check_pinnable(pour.plan)
    Pour.objects.filter(pk=pour.pk).update(pinned=pinned)


@factory_lock()
def pin_day(plan: Plan, when: date, pinned: bool) -> None:
    """A pinned day keeps its pours, and gets no others."""
    _check_pinnable(plan)

    days = set(plan.pinned_days)
    if pinned:
        days.add(plan.day_of(when))
    else:
        days.discard(plan.day_of(when))

    plan.pinned_days = sorted(days)
    plan.save(update_fields=["pinned_days"])


def _check_pinnable(plan: Plan) -> None:
    plan.refresh_from_db()
    if not (plan.is_editable or plan.is_schedule):
        raise Refusal(_("Only a draft or the schedule can be pinned."))


def _beams(pour: engine.Pour | None) -> Counter[str]:
    beams: Counter[str] = Counter()
    if pour:
        for key, count in pour.beams:
            beams[key] += count
    return beams


def _shift(key: str, count: int, giver: Counter[str], taker: Counter[str]) -> None:
    if not 0 < count <= giver[key]:
        raise Refusal(_("That pour has only %(count)s of these beams.") % {"count": giver[key]})

    giver[key] -= count
    taker[key] += count


def _check_movable(plan: Plan, when: date) -> None:
    if not plan.is_draft:
        raise Refusal(_("A released plan cannot be edited. Edit a draft of it instead."))
    if plan.is_quote:
        raise Refusal(_("Adopt this plan before you edit it."))
    if when < plan.start_date:
        raise Refusal(_("That day is before the plan starts."))
    if plan.day_of(when) > plan.figures["finish_day"] + MAX_DAYS_PAST_FINISH:
        raise Refusal(_("That day is more than six months after the plan ends."))


class _Edit:
    """A change to one pour, the source, and to the target that may start at one other place."""

    def __init__(self, pour: Pour, form: PlanForm, when: date) -> None:
        plan = Plan.objects.get(pk=pour.plan_id)
        _check_movable(plan, when)

        self.day = plan.day_of(when)
        self.snapshot = Snapshot.load(plan)
        self.pours = self.snapshot.pours()
        if pour.pk not in self.pours:
            raise Refusal(_("Someone else changed this pour. Look at it again."))

        self.source = self.pours[pour.pk]
        self.target = self._pour_at(form.name, self.day)
        if self.target == self.source:
            raise Refusal(_("Choose another form or another day."))

    def _pour_at(self, form_name: str, day: int) -> engine.Pour | None:
        for pour in self.pours.values():
            if pour.form == form_name and pour.day == day:
                return pour
        return None

    def apply(self, changed: Sequence[engine.Pour]) -> None:
        """Keep the change if the verifier accepts it, pinned so that solving again keeps it."""
        plan = self.snapshot.plan
        carryover = self.snapshot.carryover

        # Pins bind the solver, not the planner.
        carryover.pinned_pours = []
        carryover.pinned_days = []
        problem = self.snapshot.problem()

        untouched = [pour for pour in self.pours.values() if pour not in (self.source, self.target)]
        pours = [*untouched, *changed]
        try:
            engine.verify(problem, pours)
        except engine.InvalidPlan as error:
            raise Refusal(wording.say(error.message, plan)) from error

        results.store_pours(self.snapshot, problem, pours, pinned=changed)
        plan.status = engine.Status.FEASIBLE
        plan.bounds = {}
        plan.edits += 1
        plan.save()
        carryover.save()
