"""Layouts for the floor. Unlike a plan's own, they use the current names and recipes."""

from typing import Any

from django.db.models import QuerySet, Value
from django.db.models.functions import Coalesce

from orders.materials import recipe_of
from orders.models import Section
from planner.plans.layouts import Layout, Run, runs_by_owner
from planner.plans.models import Batch, Pour
from planner.plant.leaving import Leaving
from planner.plant.models import Form
from planner.production.models import CastBatch, Casting


class FloorLayouts:
    """Reads the forms, sections and calendar once, for any number of pours and castings."""

    def __init__(self) -> None:
        self.forms = Form.objects.in_bulk()
        self.leaving = Leaving.now()
        self._sections = Section.objects.prefetch_related("uses__material").in_bulk()
        self._recipes = {pk: recipe_of(section) for pk, section in self._sections.items()}

    def of_castings(self, castings: QuerySet[Casting]) -> list[Layout]:
        """In order of date."""
        rows = list(castings.order_by("date"))
        batches = CastBatch.objects.filter(casting__in=[casting.pk for casting in rows])
        runs = runs_by_owner(
            batches.values_list(
                "casting",
                "pk",
                "count",
                "scrapped",
                "beam_type__length_mm",
                *_texts_of("line"),
                "line__order",
                "line",
                "beam_type",
                "beam_type__extra_bars",
            )
        )
        return [self._of_casting(casting, runs[casting.pk]) for casting in rows]

    def of_pours(self, pours: QuerySet[Pour]) -> list[Layout]:
        """Of uncast pours, in order of date."""
        rows = pours.order_by("date").values_list(
            "pk",
            "date",
            "ready_date",
            "form__form",
            "form__capacity_mm",
            "section__section",
            "section__gap_mm",
            named=True,
        )
        batches = Batch.objects.filter(pour__in=[pour.pk for pour in rows])
        runs = runs_by_owner(
            batches.values_list(
                "pour",
                "pk",
                "count",
                Value(0),
                "line__length_mm",
                *_texts_of("line__line"),
                "line__line__order",
                "line__line",
                "line__beam_type",
                "line__beam_type__extra_bars",
            )
        )
        return [self._of_pour(pour, runs[pour.pk]) for pour in rows]

    def _of_casting(self, casting: Casting, runs: list[Run]) -> Layout:
        if casting.stripped_on:
            state = Pour.State.STRIPPED
            leave_date = self.leaving.after_stripping(casting.stripped_on)
        else:
            state = Pour.State.CAST
            leave_date = self.leaving.after_curing(casting.ready_date)

        return Layout(
            form_id=casting.form_id,
            form=self.forms[casting.form_id].name,
            capacity_mm=casting.capacity_mm,
            section_id=casting.section_id,
            section=self._sections[casting.section_id].name,
            gap_mm=casting.gap_mm,
            recipe=self._recipes[casting.section_id],
            date=casting.date,
            ready_date=casting.ready_date,
            leave_date=leave_date,
            runs=runs,
            state=state,
            casting_id=casting.pk,
            stripped_on=casting.stripped_on,
        )

    def _of_pour(self, pour: Any, runs: list[Run]) -> Layout:
        return Layout(
            form_id=pour.form__form,
            form=self.forms[pour.form__form].name,
            capacity_mm=pour.form__capacity_mm,
            section_id=pour.section__section,
            section=self._sections[pour.section__section].name,
            gap_mm=pour.section__gap_mm,
            recipe=self._recipes[pour.section__section],
            date=pour.date,
            ready_date=pour.ready_date,
            leave_date=self.leaving.after_curing(pour.ready_date),
            runs=runs,
            pour_id=pour.pk,
        )


def _texts_of(order_line: str) -> list[Coalesce]:
    """The mark, order number and customer at that path. They are empty for stock beams."""
    texts = ("mark", "order__number", "order__customer__name")
    return [Coalesce(f"{order_line}__{text}", Value("")) for text in texts]
