"""Brings pours from an earlier plan into a new snapshot, as far as they still hold."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

from django.utils.translation import gettext_noop

from planner import engine
from planner.engine.verify import verify_part
from planner.plans import wording
from planner.plans.models import Plan, Pour
from planner.plans.snapshot.bridge import Snapshot, pack

MAX_NOTES = 10


@dataclass(frozen=True)
class Earlier:
    """What an earlier plan has not cast yet, in the day numbers of the new one."""

    pours: list[tuple[engine.Pour, bool]]  # and whether each is pinned
    pinned_days: list[int]
    form_ids: dict[str, int]
    stock_beams: Counter[int]  # by beam type

    @classmethod
    def of(cls, source: Plan, plan: Plan, every_pour: bool) -> Self:
        shift = plan.day_of(source.start_date) - 1
        rows = source.pours.filter(date__gte=plan.start_date).filter(state=Pour.State.PLANNED)
        pinned = set(rows.filter(source.pins).values_list("pk", flat=True))
        snapshot = Snapshot.load(source)
        pours = snapshot.pours(rows if every_pour else rows.filter(source.pins))
        for_stock = {line.key: line.beam_type_id for line in snapshot.lines if not line.line_id}
        stock_beams: Counter[int] = Counter()
        for pour in pours.values():
            for key, count in pour.beams:
                if key in for_stock:
                    stock_beams[for_stock[key]] += count
        return cls(
            [(replace(pour, day=pour.day + shift), pk in pinned) for pk, pour in pours.items()],
            [day + shift for day in source.pinned_days if day + shift >= 1],
            {form.name: form.form_id for form in snapshot.forms},
            stock_beams,
        )


def carry(earlier: Earlier, snapshot: Snapshot) -> Counter[str]:
    """Fill the snapshot's carryover, and return how many beams of each line it holds.

    A pour loses the beams that are no longer owed, and is left out where it would break a rule
    (its form broke, say). The plan's notes name each pin that this touches.
    """
    problem = replace(snapshot.problem(), max_loss_mm=())
    names = {form.form_id: form.name for form in snapshot.forms}
    owed = Counter({line.key: line.to_cast for line in snapshot.lines})
    carried: Counter[str] = Counter()
    taken: set[tuple[str, int]] = set()
    kept: dict[bool, list[engine.Pour]] = {True: [], False: []}
    notes = []
    for old, pinned in sorted(earlier.pours, key=lambda entry: not entry[1]):
        pour = _trimmed(old, names.get(earlier.form_ids[old.form]), owed, carried)
        if pour and _holds(problem, pour, taken):
            kept[pinned].append(pour)
            taken.update((pour.form, day) for day in problem.days_of(pour))
            for key, count in pour.beams:
                carried[key] += count
            text = gettext_noop("The pinned pour in {form} on {day} lost beams no longer owed.")
            touched = pour.beams != old.beams
        else:
            text = gettext_noop(
                "The pin on {form} for {day} is gone: its form, its day or its orders changed."
            )
            touched = True
        if pinned and touched:
            notes.append(engine.Message(text, {"form": old.form, "day": old.day}))

    snapshot.plan.notes += [wording.stored(note) for note in notes[:MAX_NOTES]]
    snapshot.plan.pinned_days = snapshot.carryover.pinned_days = earlier.pinned_days
    snapshot.carryover.pinned_pours = pack(kept[True])
    snapshot.carryover.loose_pours = pack(kept[False])
    return carried


def _trimmed(
    pour: engine.Pour, form: str | None, owed: Counter[str], carried: Counter[str]
) -> engine.Pour | None:
    beams = []
    here: Counter[str] = Counter()
    for key, count in pour.beams:
        if count := min(count, owed[key] - carried[key] - here[key]):
            beams.append((key, count))
            here[key] += count
    return engine.Pour(form, pour.day, tuple(beams)) if form and beams else None


def _holds(problem: engine.Problem, pour: engine.Pour, taken: set[tuple[str, int]]) -> bool:
    try:
        verify_part(problem, [pour])
    except engine.InvalidPlan:
        return False
    return taken.isdisjoint((pour.form, day) for day in problem.days_of(pour))
