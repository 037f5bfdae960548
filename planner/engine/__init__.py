"""The planning engine: a Problem in, a verified Plan out. docs/model.md explains it.

`solver` is the way in, and loads OR-Tools. It runs `search/`, or the paper's model in `paper`.

The names below load nothing heavy:

    problem, limits   what is to be planned, and how large it may be
    plan, messages    the answer, and its texts for planners
    verify            the rules that every plan must keep
    figures           a plan's lateness, finish day and loss
    causes, capacity  why an order is late, and how soon it could be ready
    files             problems and plans as JSON
"""

from .causes import late_causes
from .figures import Figures, least_days, measure
from .files import plan_from_json, plan_to_json, problem_from_json, problem_to_json
from .messages import Message
from .plan import Plan, Status
from .problem import (
    DailyLimit,
    Demand,
    Form,
    Goal,
    Order,
    Pour,
    Problem,
    ProblemError,
    Section,
    StockTarget,
)
from .verify import InvalidPlan, verify

__all__ = [
    "DailyLimit",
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
