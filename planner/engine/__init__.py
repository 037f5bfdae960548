"""The planning engine: a Problem in, a verified Plan out. docs/model.md explains it.

`solver` is the way in, and loads OR-Tools. It runs `search/`, the paper's model in `paper`, or
`steel/search/`.

The names below load nothing heavy:

    problem, limits   what is to be planned, and how large it may be
    plan, messages    the answer, and its texts for planners
    verify            the rules that every plan must keep
    figures           a plan's lateness, finish day and loss
    causes, capacity  why an order is late, and how soon it could be ready
    files             problems and plans as JSON
    steel/            the same for cutting steel
"""

from .causes import late_causes
from .checks import ProblemError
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
    Section,
    StockTarget,
)
from .steel.files import cutting_plan_to_json, steel_list_from_json, steel_list_to_json
from .steel.steel_list import Bar, Cut, CuttingPlan, Offcut, Piece, PieceCount, SteelList
from .steel.verify import CutFigures, measure_cuts, verify_cuts
from .verify import InvalidPlan, verify

__all__ = [
    "Bar",
    "Cut",
    "CutFigures",
    "CuttingPlan",
    "DailyLimit",
    "Demand",
    "Figures",
    "Form",
    "Goal",
    "InvalidPlan",
    "Message",
    "Offcut",
    "Order",
    "Piece",
    "PieceCount",
    "Plan",
    "Pour",
    "Problem",
    "ProblemError",
    "Section",
    "Status",
    "SteelList",
    "StockTarget",
    "cutting_plan_to_json",
    "late_causes",
    "least_days",
    "measure",
    "measure_cuts",
    "plan_from_json",
    "plan_to_json",
    "problem_from_json",
    "problem_to_json",
    "steel_list_from_json",
    "steel_list_to_json",
    "verify",
    "verify_cuts",
]
