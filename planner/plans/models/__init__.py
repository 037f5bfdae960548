"""The tables of plans. Import them from here.

plan      a plan's request, job and result, and the workers' signs of life
snapshot  its copy of the sections, forms, orders and lines
pours     its pours, the batches of beams in them, and the edits that can be undone
steel     each day's cutting plans, and the bars that a plan takes
"""

from planner.plans.models.plan import Plan, Worker
from planner.plans.models.pours import Batch, Edit, Pour
from planner.plans.models.snapshot import Carryover, PlanForm, PlanLine, PlanOrder, PlanSection
from planner.plans.models.steel import CuttingPlan, SteelForecast, SteelJob

__all__ = [
    "Batch",
    "Carryover",
    "CuttingPlan",
    "Edit",
    "Plan",
    "PlanForm",
    "PlanLine",
    "PlanOrder",
    "PlanSection",
    "Pour",
    "SteelForecast",
    "SteelJob",
    "Worker",
]
