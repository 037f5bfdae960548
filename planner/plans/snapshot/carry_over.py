"""Brings pours from an earlier plan into a new snapshot, as far as they still hold."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from django.utils.translation import gettext_noop

from planner import engine
from planner.engine.verify import Bookings, count_beams
from planner.plans import wording
from planner.plans.models import Plan
from planner.plans.schedule import scheduled_pours
from planner.plans.snapshot.bridge import Snapshot, pack

MAX_NOTES = 10

PIN_TRIMMED = gettext_noop("The pinned pour in {form} on {day} lost beams no longer owed.")
PIN_DROPPED = gettext_noop(
    "The pin on {form} for {day} is gone: its form, its day or its orders changed."
)
PIN_OVER_LIMIT = gettext_noop(
    "The pin on {form} for {day} is gone: that day's pins were over the daily limit {limit}."
)


class SourcePour(NamedTuple):
    pour: engine.Pour
    pinned: bool


@dataclass(frozen=True)
class SourcePlan:
    """What the plan to carry over from has not cast yet, in the day numbers of the new one."""

    pours: list[SourcePour]
    pinned_days: list[int]
    form_ids: dict[str, int]  # by the form's name in that plan
    stock_types: dict[str, int]  # the beam type of each stock line, by the line's key

    @classmethod
    def load(cls, source: Plan, new_plan: Plan, *, every_pour: bool) -> Self:
        """Read the pinned pours of `source`, or with `every_pour` the loose ones too."""
        waiting = scheduled_pours.still_to_cast(source).filter(date__gte=new_plan.start_date)
        pinned = waiting.filter(source.pins)
        pinned_ids = set(pinned.values_list("pk", flat=True))

        snapshot = Snapshot.load(source)
        shift = new_plan.day_of(source.start_date) - 1
        pours = []
        for pk, pour in snapshot.pours(waiting if every_pour else pinned).items():
            shifted = replace(pour, day=pour.day + shift)
            pours.append(SourcePour(shifted, pinned=pk in pinned_ids))

        return cls(
            pours=pours,
            pinned_days=[day + shift for day in source.pinned_days if day + shift >= 1],
            form_ids={form.name: form.form_id for form in snapshot.forms},
            stock_types={
                line.key: line.beam_type_id for line in snapshot.lines if not line.line_id
            },
        )

    def beams(self, last_day: int | None = None) -> Counter[str]:
        """By line, the beams of all its pours, or of those up to a day."""
        pours = (pour for pour, _pinned in self.pours if last_day is None or pour.day <= last_day)
        return count_beams(pours)

    def stock_beams(self, last_day: int | None = None) -> Counter[int]:
        """The same for its stock beams, by beam type."""
        beams = self.beams(last_day)
        return Counter(
            {self.stock_types[key]: beams[key] for key in beams.keys() & self.stock_types}
        )


def offer_as_previous(schedule: SourcePlan, snapshot: Snapshot) -> None:
    """Tell the engine what the schedule has left. It judges for itself what can stay."""
    form_names = {form.form_id: form.name for form in snapshot.forms}

    pours = []
    for pour, _pinned in schedule.pours:
        if name := form_names.get(schedule.form_ids[pour.form]):
            pours.append(replace(pour, form=name))
    snapshot.carryover.previous_pours = pack(pours)


def carry(source: SourcePlan, snapshot: Snapshot) -> Counter[str]:
    """Fill the snapshot's carryover, and return how many beams of each line it holds.

    A pour loses the beams that are no longer owed. It is left out if the verifier refuses it
    together with those before it. The plan's notes name each pin that this touches.
    """
    bookings = Bookings(snapshot.problem())
    form_names = {form.form_id: form.name for form in snapshot.forms}
    owed = Counter({line.key: line.to_cast for line in snapshot.lines})

    pinned_pours = []
    loose_pours = []
    notes = []

    # Pinned pours have the first claim on beams, forms and daily limits.
    for old, pinned in sorted(source.pours, key=lambda entry: not entry.pinned):
        form_name = form_names.get(source.form_ids[old.form])
        pour = _trimmed(old, form_name, owed)
        refusal = bookings.refusal([pour]) if pour else None
        if pour is None or refusal:
            if pinned:
                notes.append(_dropped(old, refusal))
            continue

        bookings.add(pour)
        owed.subtract(count_beams([pour]))

        if pinned:
            pinned_pours.append(pour)
            if pour.beams != old.beams:
                notes.append(_note(PIN_TRIMMED, old))
        else:
            loose_pours.append(pour)

    # A pinned day that lost all its pours would only keep the forms empty.
    emptied = {old.day for old, _pinned in source.pours} - {pour.day for pour in pinned_pours}
    pinned_days = [day for day in source.pinned_days if day not in emptied]

    snapshot.plan.notes += [wording.stored(note) for note in notes[:MAX_NOTES]]
    snapshot.plan.pinned_days = pinned_days
    snapshot.carryover.pinned_days = pinned_days
    snapshot.carryover.pinned_pours = pack(pinned_pours)
    snapshot.carryover.loose_pours = pack(loose_pours)
    return count_beams(bookings.pours)


def _trimmed(pour: engine.Pour, form_name: str | None, owed: Counter[str]) -> engine.Pour | None:
    """The pour with only the beams still owed. None if none is, or if its form is gone."""
    if not form_name:
        return None

    beams = []
    in_this_pour: Counter[str] = Counter()
    for key, count in pour.beams:
        kept = min(count, owed[key] - in_this_pour[key])
        if kept:
            beams.append((key, kept))
            in_this_pour[key] += kept

    if not beams:
        return None
    return engine.Pour(form_name, pour.day, tuple(beams))


def _dropped(pour: engine.Pour, refusal: engine.Message | None) -> engine.Message:
    if refusal and "limit" in refusal.values:
        return engine.Message(PIN_OVER_LIMIT, {"form": pour.form, **refusal.values})
    return _note(PIN_DROPPED, pour)


def _note(text: str, pour: engine.Pour) -> engine.Message:
    return engine.Message(text, {"form": pour.form, "day": pour.day})
