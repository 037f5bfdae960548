"""Record castings from the plan's pours: as planned, or differently."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.extra_bars import ExtraBars
from planner.common.dates import day_name
from planner.common.history import Actor
from planner.common.lock import factory_lock
from planner.common.refusal import Refusal
from planner.plans.models import Batch, Pour
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.production import castings
from planner.production.allocation import Beams
from planner.production.castings import CastingDraft, Figures
from planner.production.models import Casting


@factory_lock()
def cast_as_planned(user: Actor, pour: Pour) -> Casting:
    """Record a scheduled pour as cast in its form, on its day and with its beams."""
    pour.refresh_from_db()
    if not pour.scheduled:
        raise Refusal(_("Another plan has been released. Reload the page for the new schedule."))
    return record(user, draft_of(pour), pour)


@factory_lock()
def cast_day(user: Actor, day: date) -> int:
    """Record what is left of that day's sheet as cast as planned, and return how many pours."""
    waiting = scheduled_pours.waiting().filter(date=day)
    drafts = _drafts(blocked_pours.castable(waiting))

    cast = castings.record(user, list(drafts.values()))
    for pour, casting in zip(drafts, cast, strict=True):
        pour.casting = casting
    Pour.objects.bulk_update(drafts, ["casting"])
    return len(cast)


@factory_lock()
def record(user: Actor, draft: CastingDraft, pour: Pour | None = None) -> Casting:
    """Record any casting: the one that carried out `pour`, or one that no plan had."""
    if pour:
        pour.refresh_from_db()
        _check_recordable(pour)

    (casting,) = castings.record(user, [_compared_with(pour, draft)])
    if pour:
        pour.casting = casting
        pour.save(update_fields=["casting"])
    return casting


@factory_lock()
def correct(user: Actor, casting: Casting, draft: CastingDraft) -> None:
    pour = Pour.objects.filter(casting=casting).first()
    castings.correct(user, casting, _compared_with(pour, draft))


@factory_lock()
def undo_day(user: Actor, day: date) -> int:
    """Remove every casting of that day, and return how many."""
    cast = list(Casting.objects.filter(date=day))
    castings.remove(user, cast)
    return len(cast)


def draft_of(pour: Pour) -> CastingDraft:
    """The casting that the pour asks for."""
    return _drafts(Pour.objects.filter(pk=pour.pk))[pour]


def _check_recordable(pour: Pour) -> None:
    if pour.plan.released_at is None:
        raise Refusal(_("This plan is not released. Record the casting without a pour."))
    if pour.casting:
        text = _("This pour is already recorded as cast, in %(form)s on %(date)s.")
        raise Refusal(text % {"form": pour.casting.form, "date": day_name(pour.casting.date)})


def _compared_with(pour: Pour | None, draft: CastingDraft) -> CastingDraft:
    """The draft, with what its pour tells about it."""
    if pour is None:
        return replace(draft, as_planned=False)

    planned = draft_of(pour)
    same_place = draft.form == planned.form and draft.date == planned.date
    same_section = draft.section == planned.section
    former = planned.former if same_place else None
    if former and not same_section:
        former = Figures(former.capacity_mm, draft.section.cure_days, draft.section.gap_mm)

    same_beams = same_section and _tally(draft.laid) == _tally(planned.laid)
    return replace(draft, as_planned=same_place and same_beams, former=former)


def _tally(laid: Sequence[Beams]) -> Counter[tuple[int, ExtraBars]]:
    """How many beams there are of each length and extra bars."""
    tally: Counter[tuple[int, ExtraBars]] = Counter()
    for beams in laid:
        tally[beams.length_mm, beams.extra_bars] += beams.count
    return tally


def _drafts(pours: QuerySet[Pour]) -> dict[Pour, CastingDraft]:
    laid = defaultdict(list)
    batches = Batch.objects.filter(pour__in=pours)
    rows = batches.values_list(
        "pour", "line__length_mm", "line__beam_type__extra_bars", "count", "line__line"
    )
    for pour_id, length_mm, extra_bars, count, line_id in rows:
        beams = Beams(length_mm, count, line_id, for_stock=line_id is None, extra_bars=extra_bars)
        laid[pour_id].append(beams)

    today = timezone.localdate()
    drafts = {}
    for pour in pours.select_related("form__form", "section__section").order_by("form"):
        planned = Figures(pour.form.capacity_mm, pour.section.cure_days, pour.section.gap_mm)
        drafts[pour] = CastingDraft(
            form=pour.form.form,
            date=pour.date,
            section=pour.section.section,
            beams=laid[pour.pk],
            as_planned=True,
            former=planned if pour.date < today else None,
        )
    return drafts
