"""What the planning page shows before solving."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from planner import engine
from planner.plans.models import PlanLine
from planner.plans.snapshot.bridge import Snapshot


@dataclass(frozen=True)
class Estimate:
    beams: Counter[str]  # ordered, made, from_stock, to_cast
    length_mm: int
    capacity_mm: int
    least_days: int
    earliest_finish: date
    too_long: list[PlanLine]


def estimate(snapshot: Snapshot) -> Estimate:
    problem = snapshot.problem()
    longest = {
        section.id: max((f.capacity_mm for f in problem.forms if f.accepts(section.id)), default=0)
        for section in problem.sections
    }
    lines = [line for line in snapshot.lines if line.order]
    parts = ("ordered", "made", "from_stock", "to_cast")
    least_days = engine.least_days(problem)
    return Estimate(
        beams=Counter({part: sum(getattr(line, part) for line in lines) for part in parts}),
        length_mm=sum(line.length_mm * line.to_cast for line in lines),
        capacity_mm=sum(form.capacity_mm for form in problem.forms),
        least_days=least_days,
        earliest_finish=snapshot.plan.date_of(least_days),
        too_long=[b for b in lines if b.to_cast and b.length_mm > longest[b.section.name]],
    )
