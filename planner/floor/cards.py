"""Today's cards: for each form, what lies in it and what to do next."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from django.db.models import Q, QuerySet
from django.utils import timezone

from planner.floor.day import BlockedPour, FloorDay
from planner.floor.layouts import FloorLayouts
from planner.plans.layouts import Layout, Use
from planner.plans.models import Pour
from planner.production.models import Casting


class Step(StrEnum):
    CAST = "cast"
    STRIP_AND_CAST = "strip_and_cast"
    STRIP = "strip"


@dataclass
class FormCard:
    """Its text as a dataclass is the key under which its markup is cached."""

    form_id: int
    name: str
    use: Use = Use.EMPTY
    layout: Layout | None = None  # what takes the form on this day, cast or only planned
    to_strip: Layout | None = None  # an earlier casting that is cured and still in the form
    stripped: Layout | None = None  # an earlier casting that came out on this day
    blocked: BlockedPour | None = None
    cast_elsewhere: Casting | None = None  # where and when this day's pour was really cast
    step: Step | None = None

    @property
    def drawn(self) -> Layout | None:
        return self.layout or self.to_strip

    @property
    def is_to_cast(self) -> bool:
        return self.use == Use.POURED and self.layout is not None and not self.layout.casting_id

    @property
    def is_cast(self) -> bool:
        """On this very day."""
        return self.use == Use.POURED and not self.is_to_cast


def cards_of(floor: FloorDay, layouts: FloorLayouts) -> list[FormCard]:
    """A card for each active form, and for any other that has something to show."""
    when = floor.day.date
    cards = {pk: FormCard(pk, form.name) for pk, form in layouts.forms.items()}
    for pk, form_day in floor.forms.items():
        cards[pk].use = form_day.use
        cards[pk].layout = form_day.layout
    for pk, blocked in floor.blocked.items():
        cards[pk].blocked = blocked
    for pour in _cast_elsewhere(when):
        cards[pour.form.form_id].cast_elsewhere = pour.casting

    if when <= timezone.localdate():
        _add_stripping(cards, when, layouts)
        for card in cards.values():
            card.step = _next_step(card)

    return [
        card
        for pk, card in cards.items()
        if pk in floor.forms or card.to_strip or card.stripped or card.blocked
    ]


def _cast_elsewhere(when: date) -> QuerySet[Pour]:
    cast = Pour.objects.filter(scheduled=True, date=when, casting__as_planned=False)
    return cast.exclude(pk__in=cast.cast_in_place()).select_related("form", "casting__form")


def _add_stripping(cards: dict[int, FormCard], when: date, layouts: FloorLayouts) -> None:
    in_form_or_just_out = Casting.objects.filter(Q(stripped_on=None) | Q(stripped_on=when))
    for layout in layouts.of_castings(in_form_or_just_out):
        if layout.ready_date >= when:
            continue
        if layout.state == Pour.State.STRIPPED:
            cards[layout.form_id].stripped = layout
        else:
            cards[layout.form_id].to_strip = layout


def _next_step(card: FormCard) -> Step | None:
    if card.is_to_cast and card.to_strip:
        return Step.STRIP_AND_CAST
    if card.is_to_cast:
        return Step.CAST
    if card.to_strip:
        return Step.STRIP
    return None
