"""The planning engine: a Problem in, a verified Plan out. docs/model.md explains it.

These names are plain data and load nothing heavy. `planner.engine.solver` loads OR-Tools.
"""

from .causes import late_causes
from .figures import Figures, least_days, measure
from .files import plan_from_json, plan_to_json, problem_from_json, problem_to_json
from .messages import Message
from .plan import Plan, Status
from .problem import Demand, Form, Goal, Order, Pour, Problem, ProblemError, Section, StockTarget
from .verify import InvalidPlan, verify

__all__ = [
    "Demand",
    "Figures",
    "Form",
    "Goal",
    "InvalidPlan",
    "Message",
    "Order",
    "Plan",
    "Pour",
    "Problem",
    "ProblemError",
    "Section",
    "Status",
    "StockTarget",
    "late_causes",
    "least_days",
    "measure",
    "plan_from_json",
    "plan_to_json",
    "problem_from_json",
    "problem_to_json",
    "verify",
]
