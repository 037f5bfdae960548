"""The tables of plans. Import them from here.

plan      a plan's request, job and result, and the workers' signs of life
snapshot  its copy of the sections, forms, orders and lines
pours     its pours, and the batches of beams in them
"""

from planner.plans.models.plan import Plan, Worker
from planner.plans.models.pours import Batch, Pour
from planner.plans.models.snapshot import Carryover, PlanForm, PlanLine, PlanOrder, PlanSection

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
