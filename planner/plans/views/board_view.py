"""What a page shows of the board, by its address: which days, in what colours, what is marked."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.http import HttpRequest

from planner.common.views.addresses import chosen_id, date_in
from planner.plans.board import grid
from planner.plans.colours import ColourBy, Palette
from planner.plans.models import Plan, PlanOrder


class BoardView:
    """Forms × days or, with a `day`, the beams of that day and of its two neighbours."""

    colour_choices = ColourBy.choices

    def __init__(
        self,
        request: HttpRequest,
        plan: Plan,
        day: date | None = None,
        form_ids: Collection[int] | None = None,
    ) -> None:
        self.request = request
        self.plan = plan
        self.day = day or date_in(request, "day")
        self.form_ids = form_ids  # None: every row

        user: Any = request.user
        self.can_move = user.is_planner and plan.is_editable
        self.can_pin = user.is_planner and plan.is_pinnable

    @cached_property
    def dates(self) -> list[date]:
        if self.day:
            return grid.dates_around(self.plan, self.day)

        # Single rows have to fit the columns that the page has, even if the plan's finish moved.
        last = None if self.form_ids is None else date_in(self.request, "until")
        return grid.dates_from(self.plan, date_in(self.request, "from"), last)

    @cached_property
    def columns(self) -> list[grid.Column]:
        return grid.columns(self.plan, self.dates)

    @cached_property
    def rows(self) -> list[grid.Row]:
        order_id = self.marked.order_id if self.marked else None
        return grid.rows(self.plan, self.dates, self.palette, order_id, self.form_ids)

    @cached_property
    def palette(self) -> Palette:
        chosen = self.request.GET.get("colour", "")
        if chosen in ColourBy.values:
            return Palette(self.plan, ColourBy(chosen))
        return Palette(self.plan, ColourBy.LENGTH if self.day else ColourBy.ORDER)

    @cached_property
    def orders(self) -> list[tuple[str, str]]:
        """The id and the name of each order that can be marked."""
        rows = self.plan.orders.values_list("order", "number", "customer").order_by("number")
        return [(str(pk), f"{number} · {customer}") for pk, number, customer in rows]

    @cached_property
    def marked(self) -> PlanOrder | None:
        order_id = chosen_id(self.request, "order")
        return self.plan.orders.filter(order=order_id).first() if order_id else None

    @property
    def marked_dates(self) -> list[date]:
        """The days on which the marked order is poured, in the whole plan."""
        pours = self.plan.pours.filter(batches__line__order=self.marked)
        return list(pours.order_by("date").values_list("date", flat=True).distinct())

    @property
    def earlier(self) -> date | None:
        """Where the part before this one begins. Parts overlap, so that a pour can cross over."""
        if self.day or self.dates[0] == self.plan.start_date:
            return None
        return self.dates[0] - timedelta(len(self.dates) // 2)

    @property
    def later(self) -> date | None:
        if self.day or self.plan.day_of(self.dates[-1]) == grid.last_day(self.plan):
            return None
        return self.dates[len(self.dates) // 2]
