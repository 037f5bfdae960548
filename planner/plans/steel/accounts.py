"""The pieces that each day needs, against those that are cut.

What is still to cut is derived, as what is owed is. A piece is cut for a day, but a replan may move
its beam. It then goes to the first day that lacks such a piece, and is spare if none does.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import QuerySet, Sum
from django.utils import timezone

from orders.models import SteelKind
from planner.plans.models import Batch, CuttingPlan, Plan, Pour
from planner.plans.schedule import blocked_pours, scheduled_pours
from planner.plans.steel.pieces import Catalogue, EqualBeams
from planner.production.models import CastBatch, Cutting
from planner.production.patterns import Lengths, from_stored

LOOK_BACK = timedelta(14)  # how long cut pieces, and plans that nobody recorded, are kept in mind


@dataclass
class DayAccount:
    """One kind of steel on one day."""

    kind: SteelKind
    date: datetime.date
    cuttings: list[Cutting] = field(default_factory=list)
    to_cut: Lengths = field(default_factory=Counter)
    spare: Lengths = field(default_factory=Counter)  # cut for this day, and not needed soon

    # Pieces that were cut for one day and go to another, by that other day.
    received: dict[datetime.date, Lengths] = field(default_factory=dict)
    passed_on: dict[datetime.date, Lengths] = field(default_factory=dict)


class Accounts:
    """The accounts of some days on which these pours are still to be cast, and these plans cut."""

    def __init__(
        self, pours: QuerySet[Pour], plans: Collection[CuttingPlan], first: date, last: date
    ) -> None:
        self.catalogue = Catalogue()
        self._accounts: dict[tuple[date, int], DayAccount] = {}

        beams = _beams_by_day(pours, first, last)
        self.pieces = {day: self.catalogue.pieces(beams[day]) for day in beams}
        for day, pieces in self.pieces.items():
            for kind_id, lengths in pieces.by_kind.items():
                self.of(day, kind_id).to_cut += lengths

        cuttings = Cutting.objects.filter(date__range=(first, last), kind__archived=False)
        for cutting in cuttings.defer("bars"):
            self._add(cutting)
        self._pass_on_spare_pieces(plans)

    def of(self, day: date, kind_id: int) -> DayAccount:
        if (day, kind_id) not in self._accounts:
            self._accounts[day, kind_id] = DayAccount(self.catalogue.kinds[kind_id], day)
        return self._accounts[day, kind_id]

    def of_day(self, day: date) -> list[DayAccount]:
        kinds = sorted(self.catalogue.kinds.values(), key=lambda kind: kind.place)
        return [self.of(day, kind.pk) for kind in kinds]

    def by_date(self) -> list[DayAccount]:
        return [self._accounts[key] for key in sorted(self._accounts)]

    def with_spare(self) -> list[DayAccount]:
        return [account for account in self.by_date() if account.spare]

    def _add(self, cutting: Cutting) -> None:
        account = self.of(cutting.date, cutting.kind_id)
        pieces = from_stored(cutting.pieces)

        account.cuttings.append(cutting)
        account.spare += pieces - account.to_cut
        account.to_cut -= pieces

    def _pass_on_spare_pieces(self, plans: Collection[CuttingPlan]) -> None:
        givers = self.with_spare()
        if not givers:
            return

        # A printed plan may count on some of them, so its day has the first claim.
        printed = [plan for plan in plans if plan.printed_at]
        on_paper = {(plan.date, plan.kind_id): plan.patterns.pieces for plan in printed}
        in_order = sorted(
            self.by_date(), key=lambda each: (each.date, each.kind.pk) not in on_paper
        )

        for giver in givers:
            # A later day would have forgotten them, so they are better off on the rack.
            first = giver.cuttings[0].cut_on
            last = giver.date + LOOK_BACK

            for taker in in_order:
                if taker.kind != giver.kind or not first <= taker.date <= last:
                    continue

                # One piece less to cut is not worth a new sheet, so it takes no others.
                lacking = taker.to_cut - on_paper.get((taker.date, taker.kind.pk), Counter())
                if pieces := giver.spare & lacking:
                    giver.spare -= pieces
                    taker.to_cut -= pieces
                    giver.passed_on[taker.date] = pieces
                    taker.received[giver.date] = pieces


def claiming_plans() -> QuerySet[CuttingPlan]:
    """A past day's plan keeps its claim for a while: it was probably cut, and not recorded."""
    return CuttingPlan.objects.open().filter(date__gte=first_day_in_mind())


def first_day_in_mind() -> date:
    return timezone.localdate() - LOOK_BACK


def on_the_floor(plans: Collection[CuttingPlan], last: date) -> Accounts:
    """By the schedule, up to that day at least."""
    first = first_day_in_mind()
    cut_ahead = Cutting.objects.filter(date__gt=last).order_by("date").last()
    if cut_ahead:
        last = cut_ahead.date

    accounts = Accounts(to_be_cast(last), plans, first, last)
    if accounts.with_spare():  # only then are the later days worth reading
        last += LOOK_BACK
        return Accounts(to_be_cast(last), plans, first, last)
    return accounts


def of_plan(plan: Plan) -> Accounts:
    """As they would be with this plan as the schedule."""
    pours = to_be_cast(date.max) if plan.is_schedule else scheduled_pours.still_to_cast(plan)
    return Accounts(pours, claiming_plans(), first_day_in_mind(), date.max)


def to_be_cast(last: date) -> QuerySet[Pour]:
    """The scheduled pours that can be cast, or may have been without a record yet."""
    schedule = Plan.schedule()
    if schedule is None:
        return Pour.objects.none()

    return blocked_pours.castable(scheduled_pours.left_of(schedule).filter(date__lte=last))


def _beams_by_day(pours: QuerySet[Pour], first: date, last: date) -> dict[date, list[EqualBeams]]:
    """Those that were cast, scrapped ones too, and those of the pours."""
    cast = CastBatch.objects.filter(casting__date__range=(first, last))
    planned = Batch.objects.filter(pour__in=pours.filter(date__range=(first, last)))
    columns = ("section", "section__name", "length_mm", "extra_bars")

    found = defaultdict(list)
    for batches, day_at, beam_type_at in (
        (cast, "casting__date", "beam_type"),
        (planned, "pour__date", "line__beam_type"),
    ):
        rows = batches.values_list(day_at, *(f"{beam_type_at}__{name}" for name in columns))
        for day, *fields in rows.order_by().annotate(number=Sum("count")):
            found[day].append(EqualBeams(*fields))
    return found
