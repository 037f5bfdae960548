from planner.plans.models.frozen import Carryover, PlanForm, PlanLine, PlanOrder, PlanSection
from planner.plans.models.plan import Plan, Worker
from planner.plans.models.pours import Batch, Pour

__all__ = [
    "Batch",
    "Carryover",
    "Plan",
    "PlanForm",
    "PlanLine",
    "PlanOrder",
    "PlanSection",
    "Pour",
    "Worker",
]
