"""What a move would change in a draft, and whether the verifier accepts it. Nothing is saved."""

from collections import Counter
from datetime import date
from math import ceil
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planner import engine
from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.common.refusal import Refusal
from planner.engine.verify import count_beams
from planner.plans import wording
from planner.plans.board.spots import Move, Spot
from planner.plans.models import Plan, PlanOrder
from planner.plans.snapshot import results
from planner.plans.snapshot.bridge import Snapshot

MAX_DAYS_PAST_FINISH = 180  # the copied calendar ends somewhere
ORDERS_NAMED = 3


class Rearrangement(NamedTuple):
    """The pours that a move takes out of the plan, and those that it puts in."""

    removed: list[engine.Pour]
    added: list[engine.Pour]

    def leaves_of(self, stored: dict[int, engine.Pour]) -> dict[int, engine.Pour]:
        """The pours that stay where they are, by row id."""
        return {pk: pour for pk, pour in stored.items() if pour not in self.removed}


def check_editable(plan: Plan, revision: int) -> None:
    """`revision` is the one that the planner was looking at."""
    if not plan.is_draft:
        raise Refusal(_("A released plan cannot be edited. Edit a draft of it instead."))
    if plan.is_quote:
        raise Refusal(_("Adopt this plan before you edit it."))
    if plan.revision != revision:
        raise Refusal(_("The plan was edited in the meantime. Look at it again."))


class Draft:
    """A plan's pours, read once so that many moves can be tried."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.snapshot = Snapshot.load(plan)
        self.pours = self.snapshot.pours()  # by row id

        # Pins bind the solver, not the planner.
        self.snapshot.carryover.pinned_pours = []
        self.snapshot.carryover.pinned_days = []
        self.problem = self.snapshot.problem()

        self.form_names = {form.pk: form.name for form in self.snapshot.forms}
        self.line_keys = {line.pk: line.key for line in self.snapshot.lines}
        self._pour_by_place = {(pour.form, pour.day): pour for pour in self.pours.values()}
        self._today = timezone.localdate()

    def pour_at(self, spot: Spot) -> engine.Pour | None:
        """The pour that starts there."""
        form = self.form_names.get(spot.form_id, "")
        return self._pour_by_place.get((form, self.plan.day_of(spot.date)))

    def change(self, move: Move) -> Rearrangement:
        """What the move means, whether or not it keeps the rules."""
        source = self.pour_at(move.source)
        if source is None or move.target.form_id not in self.form_names:
            raise Refusal(_("The plan was edited in the meantime. Look at it again."))

        target = self.pour_at(move.target)
        if target is source:
            raise Refusal(_("Choose another form or another day."))
        self._check_day(move.target.date)

        to_source, to_target = self._beams_after(move, source, target)
        form = self.form_names[move.target.form_id]

        # A pour that has no beam left is gone.
        added = [engine.Pour(form, self.plan.day_of(move.target.date), to_target)]
        if to_source:
            added.append(engine.Pour(source.form, source.day, to_source))

        removed = [source, target] if target else [source]
        return Rearrangement(removed, added)

    def verified(self, change: Rearrangement) -> list[engine.Pour]:
        """All pours after the change. A refusal gives the verifier's reason."""
        pours = [*change.leaves_of(self.pours).values(), *change.added]
        try:
            engine.verify(self.problem, pours)
        except engine.InvalidPlan as error:
            raise Refusal(wording.say(error.message, self.plan)) from error
        return pours

    def preview(self, move: Move) -> str:
        """What the move is, and what it would do to the orders' dates."""
        pours = self.verified(self.change(move))
        figures = engine.measure(self.problem, pours)

        orders = self.snapshot.orders
        before = [order.leave_date for order in orders]
        after = [dates.leave for dates in results.dates_by_order(self.snapshot, figures)]
        return f"{self._describe(move)} {new_dates(orders, before, after)}"

    def _check_day(self, when: date) -> None:
        if when < self.plan.start_date:
            raise Refusal(_("That day is before the plan starts."))
        if when < self._today:
            raise Refusal(_("That day has passed."))
        if self.plan.day_of(when) > self.plan.figures["finish_day"] + MAX_DAYS_PAST_FINISH:
            raise Refusal(_("That day is more than six months after the plan ends."))

    def _beams_after(
        self, move: Move, source: engine.Pour, target: engine.Pour | None
    ) -> list[tuple[tuple[str, int], ...]]:
        """What the source's form and the target's form hold after the move."""
        if move.source.line_id is None:
            return [target.beams if target else (), source.beams]

        source_beams = _beams(source)
        target_beams = _beams(target)
        back = self._given_back(move)

        _shift(self._key(move.source), move.number, giver=source_beams, taker=target_beams)
        if back:
            _shift(self._key(move.target), back, giver=target_beams, taker=source_beams)

        # The plus drops the lines that have no beam left.
        return [tuple((+source_beams).items()), tuple((+target_beams).items())]

    def _given_back(self, move: Move) -> int:
        """Beams dropped on others are exchanged for as few of them as make room."""
        target = self.pour_at(move.target)
        key, back_key = self._key(move.source), self._key(move.target)
        on_offer = _beams(target)[back_key]
        if target is None or not on_offer or not key or key == back_key:
            return 0

        beams = self.problem.beam_by_id
        gap_mm = self.problem.section_of(target).gap_mm
        count = sum(count for _key, count in target.beams) + move.number
        length_mm = self.problem.length_of(target) + move.number * beams[key].length_mm

        capacity_mm = self.problem.form_by_id[target.form].capacity_mm
        lacking_mm = length_mm + (count - 1) * gap_mm - capacity_mm
        needed = ceil(lacking_mm / (beams[back_key].length_mm + gap_mm))
        return min(max(needed, 1), on_offer)

    def _key(self, spot: Spot) -> str:
        """The engine's id for the spot's beams. Empty if it names none that the plan casts."""
        key = self.line_keys.get(spot.line_id or 0, "")
        return key if key in self.problem.beam_by_id else ""

    def _describe(self, move: Move) -> str:
        about = {"form": self.form_names[move.target.form_id], "date": day_name(move.target.date)}
        if move.source.line_id is None:
            if self.pour_at(move.target):
                return _("Swap with the pour in %(form)s on %(date)s.") % about
            return _("Move to %(form)s on %(date)s.") % about

        about["beams"] = self._name_beams(move.source, move.number)
        if back := self._given_back(move):
            about["others"] = self._name_beams(move.target, back)
            return _("Exchange %(beams)s for %(others)s of %(form)s on %(date)s.") % about
        return _("Move %(beams)s to %(form)s on %(date)s.") % about

    def _name_beams(self, spot: Spot, count: int) -> str:
        return f"{count} × {metres(self.problem.beam_by_id[self._key(spot)].length_mm)} m"


def new_dates(orders: list[PlanOrder], before: list[date | None], after: list[date | None]) -> str:
    """A sentence for each of the first orders that leave on another day, the most delayed first."""
    moved = [
        (order, old, new)
        for order, old, new in zip(orders, before, after, strict=True)
        if old and new and old != new
    ]
    if not moved:
        return _("No order leaves on another date.")

    moved.sort(key=lambda entry: entry[1] - entry[2])
    sentences = []
    for order, old, new in moved[:ORDERS_NAMED]:
        outlook = wording.leaves_against(new, order.due_date)
        about = {"order": order.number, "outlook": outlook, "date": day_name(old)}
        sentences.append(_("Order %(order)s: %(outlook)s (was %(date)s).") % about)

    if others := len(moved[ORDERS_NAMED:]):
        text = ngettext("%(count)s more order moves.", "%(count)s more orders move.", others)
        sentences.append(text % {"count": others})
    return " ".join(sentences)


def _beams(pour: engine.Pour | None) -> Counter[str]:
    return count_beams([pour] if pour else [])


def _shift(key: str, count: int, giver: Counter[str], taker: Counter[str]) -> None:
    if not 0 < count <= giver[key]:
        raise Refusal(_("That pour has only %(count)s of these beams.") % {"count": giver[key]})

    giver[key] -= count
    taker[key] += count
