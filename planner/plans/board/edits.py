"""Move pours and beams by hand, take moves back, and pin."""

from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from planner import engine
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.board.draft import Draft, Rearrangement, check_editable, new_dates
from planner.plans.board.spots import Move
from planner.plans.models import Carryover, Edit, Plan, Pour
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import Snapshot, pack, unpack


class Outcome(NamedTuple):
    form_ids: set[int]  # the plan's forms whose pours changed
    new_dates: str  # what became of the orders' dates, in words


@factory_lock()
def move(plan: Plan, revision: int, move: Move) -> Outcome:
    """Make the move if the verifier accepts it, pinned so that solving again keeps it."""
    plan.refresh_from_db()
    check_editable(plan, revision)

    draft = Draft(plan)
    change = draft.change(move)
    draft.verified(change)
    _remember(draft, change)

    plan.status = engine.Status.FEASIBLE
    plan.bounds = {}
    plan.edits += 1
    return _store(draft.snapshot, draft.problem, draft.pours, change, pinned=change.added)


@factory_lock()
def undo(plan: Plan, revision: int) -> Outcome:
    """Take back the last move, whoever made it. The plan is then as it was, with its proof."""
    plan.refresh_from_db()
    check_editable(plan, revision)

    edit = plan.undoable.last()
    if edit is None:
        raise Refusal(_("There is no move to undo."))
    edit.delete()

    plan.status = edit.status
    plan.bounds = edit.bounds
    plan.edits -= 1

    snapshot = Snapshot.load(plan)
    snapshot.carryover.pinned_pours = edit.carried_pours
    snapshot.carryover.pinned_days = edit.carried_days

    change = Rearrangement(removed=list(unpack(edit.added)), added=list(unpack(edit.removed)))
    pinned = list(unpack(edit.pinned))
    return _store(snapshot, snapshot.problem(), snapshot.pours(), change, pinned)


@factory_lock()
def pin_pour(pour: Pour, pinned: bool) -> None:
    _check_pinnable(pour.plan)
    if not Pour.objects.filter(pk=pour.pk).update(pinned=pinned):
        raise Refusal(_("The plan was edited in the meantime. Look at it again."))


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
    if not plan.is_pinnable:
        raise Refusal(_("Only a draft or the schedule can be pinned."))


def _remember(draft: Draft, change: Rearrangement) -> None:
    """Keep what `undo` needs."""
    plan = draft.plan
    pinned = [draft.pours[pk] for pk in plan.pours.filter(pinned=True).values_list("pk", flat=True)]
    carried = Carryover.objects.only("pinned_pours", "pinned_days").get(plan=plan)

    Edit.objects.create(
        plan=plan,
        added=pack(change.added),
        removed=pack(change.removed),
        pinned=pack(pour for pour in change.removed if pour in pinned),
        status=plan.status,
        bounds=plan.bounds,
        carried_pours=carried.pinned_pours,
        carried_days=carried.pinned_days,
    )


def _store(
    snapshot: Snapshot,
    problem: engine.Problem,
    stored: dict[int, engine.Pour],
    change: Rearrangement,
    pinned: list[engine.Pour],
) -> Outcome:
    plan = snapshot.plan
    before = [order.leave_date for order in snapshot.orders]

    # Even a pour that comes back as it was is stored anew, since its pin may differ.
    staying = change.leaves_of(stored)
    Pour.objects.filter(pk__in=stored.keys() - staying.keys()).delete()
    results.add_pours(snapshot, change.added, pinned)

    results.update_figures(snapshot, problem, [*staying.values(), *change.added])
    snapshot.carryover.save(update_fields=["pinned_pours", "pinned_days"])
    plan.revision += 1
    plan.save()

    names = {pour.form for pour in change.removed + change.added}
    after = [order.leave_date for order in snapshot.orders]
    return Outcome(
        form_ids={form.pk for form in snapshot.forms if form.name in names},
        new_dates=new_dates(snapshot.orders, before, after),
    )
