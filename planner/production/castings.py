"""Record, correct and remove castings. Only what is physically impossible is refused."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from orders import stock
from orders.models import Delivery, Section
from planner.common import history
from planner.common.dates import day_name
from planner.common.history import Actor
from planner.common.lengths import in_metres, metres
from planner.common.lock import factory_lock
from planner.common.models import Change
from planner.common.refusal import Refusal
from planner.plant.models import Form
from planner.production import stripping
from planner.production.allocation import Allocation, Beams
from planner.production.models import CastBatch, Casting, castings_during


class Figures(NamedTuple):
    """The form's and the section's, which a casting keeps as they were on its day."""

    capacity_mm: int
    cure_days: int
    gap_mm: int


@dataclass(frozen=True)
class CastingDraft:
    """What the crew says that it did."""

    form: Form
    date: date
    section: Section
    beams: Sequence[Beams]
    as_planned: bool = False
    former: Figures | None = None  # those that its pour was planned with, if its day has passed

    @property
    def laid(self) -> list[Beams]:
        return [beams for beams in self.beams if beams.count]


def draft_of(casting: Casting) -> CastingDraft:
    """What a correction starts from."""
    laid = [
        Beams(
            length_mm=batch.beam_type.length_mm,
            count=batch.count,
            line_id=batch.line_id,
            for_stock=batch.line_id is None,
            scrapped=batch.scrapped,
            extra_bars=batch.beam_type.extra_bars,
        )
        for batch in casting.batches.select_related("beam_type")
    ]
    return CastingDraft(casting.form, casting.date, casting.section, laid)


@factory_lock()
def record(user: Actor, drafts: Sequence[CastingDraft]) -> list[Casting]:
    """Record all of these castings, or none."""
    if not drafts:
        return []

    castings = [_fill(Casting(recorded_by=user), draft) for draft in drafts]
    _check_forms_are_free(castings)

    allocation = Allocation(beams for draft in drafts for beams in draft.laid)
    Casting.objects.bulk_create(castings)
    batches = []
    for casting, draft in zip(castings, drafts, strict=True):
        batches += _batches(casting, draft, allocation)
    CastBatch.objects.bulk_create(batches)

    _log_whole(user, castings, Change.Action.CAST)
    stripping.strip_refilled(user, [casting.form_id for casting in castings])
    return castings


@factory_lock()
def correct(user: Actor, casting: Casting, draft: CastingDraft) -> None:
    """Rewrite a casting. If it is stripped already, the yard gains or loses the difference."""
    casting.refresh_from_db()
    old_date = casting.date
    old_batches = list(casting.batches.all())
    before = _facts([casting])[casting.pk]

    _fill(casting, draft)
    _check_forms_are_free([casting])
    allocation = Allocation(draft.laid, replacing=old_batches)

    casting.save()
    casting.batches.all().delete()
    CastBatch.objects.bulk_create(_batches(casting, draft, allocation))
    if casting.stripped_on:
        stripping.correct_the_yard(user, casting, old_batches)
        _check_cast_before_delivery(casting, old_date)

    history.log(user, casting, Change.Action.EDITED, before, _facts([casting])[casting.pk])
    stripping.strip_refilled(user, [casting.form_id])


@factory_lock()
def remove(user: Actor, castings: Sequence[Casting]) -> None:
    """Take back castings that never happened. Refused where their beams have left the yard."""
    present = Casting.objects.filter(pk__in=[casting.pk for casting in castings])
    castings = list(present.select_related("form", "section"))
    if not castings:
        raise Refusal(_("This is already undone."))

    for casting in castings:
        if casting.stripped_on:
            stripping.take_out_of_the_yard(user, casting)
    _log_whole(user, castings, Change.Action.UNCAST)
    present.delete()


@factory_lock()
def set_scrap(user: Actor, casting: Casting, scrapped: Mapping[int, int]) -> None:
    """Set, by batch id, how many beams in the form are bad. They are owed again at once."""
    casting.refresh_from_db()
    if casting.stripped_on:
        raise Refusal(_("Scrap is recorded here only while the beams are in the form."))

    before = {}
    after = {}
    for batch in casting.batches.filter(pk__in=scrapped):
        if not 0 <= scrapped[batch.pk] <= batch.count:
            text = _("That pour has only %(count)s of these beams.")
            raise Refusal(text % {"count": batch.count})

        before[str(batch)] = str(batch.scrapped)
        batch.scrapped = scrapped[batch.pk]
        batch.save(update_fields=["scrapped"])
        after[str(batch)] = str(batch.scrapped)

    if before != after:
        history.log(user, casting, Change.Action.SCRAPPED, before, after)


def _fill(casting: Casting, draft: CastingDraft) -> Casting:
    """Write the draft into the casting, if such a casting can have happened."""
    if draft.date > timezone.localdate():
        raise Refusal(_("A casting cannot be recorded before its day."))
    if not draft.laid:
        raise Refusal(_("A casting needs at least one beam."))

    # A correction keeps the figures that held on the day.
    present = Figures(draft.form.capacity_mm, draft.section.cure_days, draft.section.gap_mm)
    figures = draft.former or present
    if casting.form_id != draft.form.pk:
        casting.capacity_mm = figures.capacity_mm
    if casting.section_id != draft.section.pk:
        casting.cure_days = figures.cure_days
        casting.gap_mm = figures.gap_mm

    casting.form = draft.form
    casting.section = draft.section
    casting.date = draft.date
    casting.as_planned = draft.as_planned
    casting.beams_mm = sum(beams.length_mm * beams.count for beams in draft.laid)
    casting.beam_count = sum(beams.count for beams in draft.laid)
    if casting.stripped_on:
        casting.stripped_on = max(casting.stripped_on, casting.date)
    casting.set_ready_date()

    _fit_into_form(casting)
    return casting


def _fit_into_form(casting: Casting) -> None:
    needed_mm = casting.beams_mm + casting.gap_mm * (casting.beam_count - 1)
    if needed_mm > casting.capacity_mm:  # then the form was lengthened before anyone entered that
        casting.capacity_mm = max(casting.capacity_mm, casting.form.capacity_mm)
    if needed_mm <= casting.capacity_mm:
        return

    text = _(
        "These beams take %(needed)s m, which is %(excess)s m more than "
        "the %(capacity)s m that form %(form)s holds."
    )
    lengths = {
        "needed": metres(needed_mm),
        "excess": metres(needed_mm - casting.capacity_mm),
        "capacity": metres(casting.capacity_mm),
    }
    raise Refusal(text % {"form": casting.form, **lengths})


def _check_cast_before_delivery(casting: Casting, old_date: date) -> None:
    """A casting cannot move to a day on which its beams had already left."""
    beam_type_ids = set(casting.batches.values_list("beam_type", flat=True))
    short = stock.find_shortage(beam_type_ids, since=old_date) if casting.date > old_date else None
    if short is None:
        return

    earlier = Delivery.objects.filter(undone=False, date__gte=old_date, date__lt=casting.date)
    if delivery := earlier.filter(movements__beam_type=short.beam_type).order_by("date").last():
        text = _(
            "These beams left on %(date)s, with packing list %(number)s. "
            "They cannot have been cast after that."
        )
        raise Refusal(text % {"date": day_name(delivery.date), "number": delivery.pk})


def _check_forms_are_free(castings: Sequence[Casting]) -> None:
    """No form holds two castings on one day."""
    first_day = min(casting.date for casting in castings)
    last_day = max(casting.ready_date for casting in castings)
    corrected = [casting.pk for casting in castings if casting.pk]

    in_form = defaultdict(list)
    for other in castings_during(first_day, last_day).exclude(pk__in=corrected):
        in_form[other.form_id].append(other)

    for casting in castings:
        for other in in_form[casting.form_id]:
            if other.date <= casting.ready_date and casting.date <= other.ready_date:
                raise Refusal(_describe_clash(casting, other))
        in_form[casting.form_id].append(casting)


def _describe_clash(casting: Casting, other: Casting) -> str:
    if other.date == casting.date:
        text = _("Form %(form)s already has a casting on %(date)s. Correct or undo that one.")
    elif other.date < casting.date:
        text = _(
            "Form %(form)s holds the casting of %(date)s until %(until)s. "
            "If that was stripped early, record its stripping first."
        )
    else:
        text = _("These beams would still be curing in %(form)s when it was cast on %(date)s.")
    days = {"date": day_name(other.date), "until": day_name(other.ready_date)}
    return text % {"form": casting.form, **days}


def _batches(casting: Casting, draft: CastingDraft, allocation: Allocation) -> list[CastBatch]:
    batches = allocation.batches(draft.section, draft.laid)
    for batch in batches:
        batch.casting = casting
    return batches


def _log_whole(user: Actor, castings: Sequence[Casting], action: str) -> None:
    facts = _facts(castings)
    Change.objects.bulk_create(
        history.change(user, casting, action, after=facts[casting.pk]) for casting in castings
    )


def _facts(castings: Iterable[Casting]) -> dict[int, history.Facts]:
    """What the history keeps of each casting, by id, as text in no particular language."""
    by_id = {casting.pk: casting for casting in castings}
    batches = CastBatch.objects.filter(casting__in=by_id)

    beams: dict[int, Counter[str]] = defaultdict(Counter)
    columns = (
        "casting",
        "beam_type__length_mm",
        "beam_type__extra_bars",
        "line__order__number",
        "count",
    )
    for pk, length_mm, extra_bars, order, count in batches.values_list(*columns):
        words = (f"{in_metres(length_mm)} m", extra_bars.code, order)
        beams[pk][" ".join(word for word in words if word)] += count

    facts: dict[int, history.Facts] = {}
    for pk, casting in by_id.items():
        facts[pk] = {
            gettext_noop("Form"): casting.form.name,
            gettext_noop("Date"): str(casting.date),
            gettext_noop("Section"): casting.section.name,
            **{label: str(count) for label, count in beams[pk].items()},
        }
    return facts
