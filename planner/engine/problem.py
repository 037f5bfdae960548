"""What is to be planned. Lengths are whole millimetres and days count from 1."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from . import limits
from .checks import (
    ProblemError,
    check_days,
    check_id,
    check_known,
    check_number,
    check_size,
    check_unique,
)
from .messages import gettext_noop, say

MM_PER_METRE = 1000


class Goal(StrEnum):
    """What makes one plan better than another."""

    FINISH = "finish"
    IDLE = "idle"
    LEAD_TIME = "lead_time"
    JUST_IN_TIME = "just_in_time"
    WHOLE_ORDERS = "whole_orders"

    @property
    def levels(self) -> tuple[str, ...]:
        """The figures to minimise, most important first."""
        levels_by_goal = {
            Goal.FINISH: ("lateness", "finish_day", "occupied_mm_days"),
            Goal.IDLE: ("lateness", "idle_mm", "finish_day"),
            Goal.LEAD_TIME: ("lateness", "lead_days", "finish_day", "occupied_mm_days"),
            Goal.JUST_IN_TIME: ("lateness", "yard_beam_days", "finish_day", "occupied_mm_days"),
            Goal.WHOLE_ORDERS: ("lateness", "finish_day", "open_order_days", "occupied_mm_days"),
        }
        return levels_by_goal[self]


@dataclass(frozen=True)
class Form:
    """A mould in which beams are cast end to end."""

    id: str
    capacity_mm: int
    sections: frozenset[str] | None = None  # None accepts all
    down_days: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        check_id("id", self.id)
        check_number("capacity_mm", self.capacity_mm, 1, limits.MAX_LENGTH_MM)
        if self.sections:
            for section in self.sections:
                check_id("sections", section)
        check_days("down_days", self.down_days)

    def accepts(self, section: str) -> bool:
        return self.sections is None or section in self.sections


@dataclass(frozen=True)
class Section:
    """A cross-section with its reinforcement. One pour holds only one."""

    id: str
    cure_days: int = 1
    gap_mm: int = 0

    def __post_init__(self) -> None:
        check_id("id", self.id)
        check_number("cure_days", self.cure_days, 1, limits.MAX_CURE_DAYS)
        check_number("gap_mm", self.gap_mm, 0, limits.MAX_LENGTH_MM)


@dataclass(frozen=True)
class Order:
    """When a group of demands may start, when it is due, and what a late day weighs."""

    id: str
    due_day: int | None = None  # zero or less: already overdue
    release_day: int = 1
    weight: int = 1
    started: bool = False  # some of its beams are already made, so it is open from day 1

    def __post_init__(self) -> None:
        check_id("id", self.id)
        if self.due_day is not None:
            check_number("due_day", self.due_day, -limits.MAX_DAYS, limits.MAX_DAYS)
        check_number("release_day", self.release_day, 1, limits.MAX_DAYS)
        check_number("weight", self.weight, 0, limits.MAX_WEIGHT)
        if not isinstance(self.started, bool):
            raise ProblemError(say(gettext_noop("{field} must be true or false."), field="started"))


@dataclass(frozen=True)
class Demand:
    """A number of equal beams that must be cast."""

    id: str
    section: str
    length_mm: int
    quantity: int
    order: str | None = None

    def __post_init__(self) -> None:
        _check_beams(self)
        if self.order is not None:
            check_id("order", self.order)


@dataclass(frozen=True)
class StockTarget:
    """At most `quantity` extra beams may fill idle space. Pours name it like a demand."""

    id: str
    section: str
    length_mm: int
    quantity: int

    def __post_init__(self) -> None:
        _check_beams(self)


@dataclass(frozen=True)
class DailyLimit:
    """The most of something that the pours of one day may use: crew hours, say, or concrete.

    Its numbers are in a unit of its own. Its methods count in thousandths of that unit, so that
    what a millimetre uses is whole too.
    """

    id: str
    most: int
    most_on: Mapping[int, int] = field(default_factory=dict, hash=False)  # by day, if not `most`
    per_pour: int = 0
    per_metre: Mapping[str, int] = field(default_factory=dict, hash=False)  # of beam, by section

    def __post_init__(self) -> None:
        check_id("id", self.id)
        check_number("most", self.most, 0, limits.MAX_AMOUNT)
        check_number("per_pour", self.per_pour, 0, limits.MAX_AMOUNT)

        check_days("most_on", self.most_on)
        for most in self.most_on.values():
            check_number("most_on", most, 0, limits.MAX_AMOUNT)

        for section, amount in self.per_metre.items():
            check_id("per_metre", section)
            check_number("per_metre", amount, 0, limits.MAX_AMOUNT)

    def allowed_on(self, day: int) -> int:
        return MM_PER_METRE * self.most_on.get(day, self.most)

    @property
    def usually_allowed(self) -> int:
        return MM_PER_METRE * self.most

    def used_by(self, section: str, length_mm: int, pours: int = 1) -> int:
        """What so many pours use, if their beams have this length in all."""
        return MM_PER_METRE * self.per_pour * pours + self.per_metre.get(section, 0) * length_mm


class PourIdentity(NamedTuple):
    """What makes two pours the same, whatever the order in which their beams lie."""

    form: str
    day: int
    beams: frozenset[tuple[str, int]]


@dataclass(frozen=True)
class Pour:
    """One filling of one form."""

    form: str
    day: int
    beams: tuple[tuple[str, int], ...]  # demand id and count, as they lie in the form

    def __post_init__(self) -> None:
        check_id("form", self.form)
        check_number("day", self.day, 1, limits.MAX_PLAN_DAYS)

        if not self.beams:
            raise ProblemError(say(gettext_noop("{field} must not be empty."), field="beams"))
        for demand, count in self.beams:
            check_id("demand", demand)
            check_number("count", count, 1, limits.MAX_BEAMS)

    @cached_property
    def identity(self) -> PourIdentity:
        counts: dict[str, int] = {}
        for demand, count in self.beams:
            counts[demand] = counts.get(demand, 0) + count
        return PourIdentity(self.form, self.day, frozenset(counts.items()))


@dataclass(frozen=True)
class Problem:
    """The factory, the beams to cast and the rules. It checks itself when it is made."""

    forms: tuple[Form, ...]
    sections: tuple[Section, ...]
    demands: tuple[Demand, ...]
    orders: tuple[Order, ...] = ()
    closed_days: frozenset[int] = frozenset()
    horizon_days: int | None = None
    max_loss_mm: tuple[int | None, ...] = ()  # from day 1; None is no limit
    goal: Goal = Goal.FINISH
    stock_targets: tuple[StockTarget, ...] = ()
    pinned_pours: tuple[Pour, ...] = ()
    pinned_days: frozenset[int] = frozenset()  # no pour starts on them but the pinned ones
    daily_limits: tuple[DailyLimit, ...] = ()
    previous_pours: tuple[Pour, ...] = ()  # the schedule to replace; some may be impossible now
    steady_days: int = 0  # up to this day, previous pours change only to lower lateness

    def __post_init__(self) -> None:
        self._check_sizes()
        self._check_ids()
        self._check_references()
        self._check_calendar()
        self._check_work()

        if not isinstance(self.goal, Goal):
            text = gettext_noop("{field} must be one of {choices}.")
            raise ProblemError(say(text, field="goal", choices=", ".join(Goal)))

    @property
    def levels(self) -> tuple[str, ...]:
        """The goal's levels and, if there are steady days, the changed pours after lateness."""
        if not self.steady_days:
            return self.goal.levels

        lateness, *others = self.goal.levels
        return (lateness, "changed_pours", *others)

    @cached_property
    def steady_pours(self) -> tuple[Pour, ...]:
        """The previous pours of the steady days."""
        return tuple(pour for pour in self.previous_pours if pour.day <= self.steady_days)

    @cached_property
    def form_by_id(self) -> Mapping[str, Form]:
        return {form.id: form for form in self.forms}

    @cached_property
    def section_by_id(self) -> Mapping[str, Section]:
        return {section.id: section for section in self.sections}

    @cached_property
    def order_by_id(self) -> Mapping[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def beam_by_id(self) -> Mapping[str, Demand | StockTarget]:
        """Everything that a pour may name."""
        demands = {demand.id: demand for demand in self.demands}
        stock_targets = {target.id: target for target in self.stock_targets}
        return demands | stock_targets

    def order_of(self, beam: Demand | StockTarget) -> Order | None:
        if isinstance(beam, Demand) and beam.order is not None:
            return self.order_by_id[beam.order]
        return None

    def section_of(self, pour: Pour) -> Section:
        first_id, _count = pour.beams[0]
        first_beam = self.beam_by_id[first_id]
        return self.section_by_id[first_beam.section]

    def days_of(self, pour: Pour) -> range:
        """The days on which the pour takes its form. Its beams are ready on the last."""
        return range(pour.day, pour.day + self.section_of(pour).cure_days)

    def length_of(self, pour: Pour) -> int:
        """The length of the pour's beams, stock beams too, without the gaps."""
        return sum(self.beam_by_id[beam_id].length_mm * count for beam_id, count in pour.beams)

    def usable_mm(self, day: int) -> int:
        """The capacity of the forms that are not down, against which a day's loss is counted."""
        if day in self.closed_days:
            return 0
        return self._capacity_mm - self._down_mm.get(day, 0)

    @cached_property
    def _capacity_mm(self) -> int:
        return sum(form.capacity_mm for form in self.forms)

    @cached_property
    def _down_mm(self) -> Mapping[int, int]:
        """The capacity of the forms that are down, by day."""
        down_mm: Counter[int] = Counter()
        for form in self.forms:
            for day in form.down_days:
                down_mm[day] += form.capacity_mm
        return down_mm

    def _check_sizes(self) -> None:
        check_size("forms", len(self.forms), limits.MAX_FORMS)
        check_size("sections", len(self.sections), limits.MAX_SECTIONS)
        check_size("demands", len(self.demands), limits.MAX_DEMANDS)
        check_size("orders", len(self.orders), limits.MAX_DEMANDS)
        check_size("stock_targets", len(self.stock_targets), limits.MAX_DEMANDS)
        check_size("max_loss_mm", len(self.max_loss_mm), limits.MAX_DAYS)
        check_size("daily_limits", len(self.daily_limits), limits.MAX_DAILY_LIMITS)
        check_size("previous_pours", len(self.previous_pours), limits.MAX_BEAMS)

        beams = sum(demand.quantity for demand in self.demands)
        check_size("demands.quantity", beams, limits.MAX_BEAMS)

    def _check_ids(self) -> None:
        check_unique("forms", [form.id for form in self.forms])
        check_unique("sections", [section.id for section in self.sections])
        check_unique("orders", [order.id for order in self.orders])
        check_unique("daily_limits", [limit.id for limit in self.daily_limits])

        # A pour names demands and stock targets alike, so they may not share an id.
        demand_ids = [demand.id for demand in self.demands]
        target_ids = [target.id for target in self.stock_targets]
        check_unique("demands", demand_ids)
        check_unique("stock_targets", demand_ids + target_ids)

    def _check_references(self) -> None:
        sections = self.section_by_id
        for form in self.forms:
            if form.sections:
                check_known("forms.sections", form.sections, sections)

        demanded = (demand.section for demand in self.demands)
        check_known("demands.section", demanded, sections)

        stocked = (target.section for target in self.stock_targets)
        check_known("stock_targets.section", stocked, sections)

        order_ids = (demand.order for demand in self.demands if demand.order is not None)
        check_known("demands.order", order_ids, self.order_by_id)

        for limit in self.daily_limits:
            check_known("daily_limits.per_metre", limit.per_metre, sections)

    def _check_calendar(self) -> None:
        check_days("closed_days", self.closed_days)
        check_days("pinned_days", self.pinned_days)
        check_days("pinned_pours.day", (pour.day for pour in self.pinned_pours))
        check_number("steady_days", self.steady_days, 0, limits.MAX_DAYS)

        if self.horizon_days is not None:
            check_number("horizon_days", self.horizon_days, 1, limits.MAX_DAYS)

        for limit in self.max_loss_mm:
            if limit is not None:
                check_number("max_loss_mm", limit, 0, limits.MAX_FORMS * limits.MAX_LENGTH_MM)

    def _check_work(self) -> None:
        """Every day of a plan costs time and memory, so one of centuries is refused."""
        length_by_section: Counter[str] = Counter()
        for demand in self.demands:
            gap_mm = self.section_by_id[demand.section].gap_mm
            length_by_section[demand.section] += (demand.length_mm + gap_mm) * demand.quantity

        days = 0
        for section_id, length_mm in length_by_section.items():
            section = self.section_by_id[section_id]
            forms = (form for form in self.forms if form.accepts(section_id))
            daily_mm = sum(form.capacity_mm + section.gap_mm for form in forms)
            if daily_mm:
                days += length_mm * section.cure_days // daily_mm

        for limit in self.daily_limits:
            if limit.most:
                days = max(days, self._least_use(limit, length_by_section) // limit.usually_allowed)

        if days > limits.MAX_WORK_DAYS:
            text = gettext_noop("{field}: {size} days of work is over the limit of {most}.")
            raise ProblemError(say(text, field="demands", size=days, most=limits.MAX_WORK_DAYS))

    def _least_use(self, limit: DailyLimit, length_by_section: Mapping[str, int]) -> int:
        """About what the beams use of a limit, if they all lie in the longest form."""
        longest_mm = max((form.capacity_mm for form in self.forms), default=limits.MAX_LENGTH_MM)
        return sum(
            limit.used_by(section, length_mm, pours=length_mm // longest_mm)
            for section, length_mm in length_by_section.items()
        )


def _check_beams(beams: Demand | StockTarget) -> None:
    check_id("id", beams.id)
    check_id("section", beams.section)
    check_number("length_mm", beams.length_mm, 1, limits.MAX_LENGTH_MM)
    check_number("quantity", beams.quantity, 0, limits.MAX_BEAMS)
