"""What the planning page shows before solving."""

from dataclasses import dataclass
from datetime import date

from planner.plans.models import PlanLine
from planner.plans.snapshot.bridge import Snapshot
from planner.plant.inventory import longest_beam


@dataclass(frozen=True)
class Estimate:
    # Of beams: ordered − made − from stock = to cast.
    ordered: int
    made: int
    from_stock: int
    to_cast: int

    length_mm: int
    capacity_mm: int
    least_days: int
    earliest_finish: date
    too_long: list[PlanLine]


def estimate(snapshot: Snapshot) -> Estimate:
    """Sum up a snapshot that was just taken."""
    lines = [line for line in snapshot.lines if line.order]
    return Estimate(
        ordered=sum(line.ordered for line in lines),
        made=sum(line.made for line in lines),
        from_stock=sum(line.from_stock for line in lines),
        to_cast=sum(line.to_cast for line in lines),
        length_mm=sum(line.length_mm * line.to_cast for line in lines),
        capacity_mm=sum(form.capacity_mm for form in snapshot.forms),
        least_days=snapshot.least_days,
        earliest_finish=snapshot.plan.date_of(snapshot.least_days),
        too_long=_too_long(snapshot, lines),
    )


def _too_long(snapshot: Snapshot, lines: list[PlanLine]) -> list[PlanLine]:
    """The lines with beams to cast that fit none of the plan's forms."""
    forms = [copy.form for copy in snapshot.forms]
    longest_mm = {copy.name: longest_beam(forms, copy.section) for copy in snapshot.sections}

    to_cast = [line for line in lines if line.to_cast]
    return [line for line in to_cast if line.length_mm > longest_mm[line.section.name]]
