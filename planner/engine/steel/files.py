"""Steel lists and cutting plans as JSON values. docs/problem-files.md describes both."""

from typing import Any

from ..files import reason_to_json, to_json
from ..json_reading import list_of, record_of
from .steel_list import Bar, Cut, CuttingPlan, Offcut, Piece, SteelList


def steel_list_from_json(data: object) -> SteelList:
    """Raise ProblemError, naming the field, unless `data` is a well-formed steel list."""
    read = record_of(
        SteelList,
        bars=list_of(record_of(Bar)),
        pieces=list_of(record_of(Piece)),
        offcuts=list_of(record_of(Offcut)),
    )
    return read(data, "")


def steel_list_to_json(steel: SteelList) -> dict[str, Any]:
    """Write what steel_list_from_json reads. Fields at their default are left out."""
    return to_json(steel)


def cutting_plan_to_json(plan: CuttingPlan) -> dict[str, Any]:
    return {
        "status": plan.status.value,
        "cuts": [_cut_to_json(cut) for cut in plan.cuts],
        "bounds": dict(plan.bounds),
        "seconds": round(plan.seconds, 4),
        **reason_to_json(plan.reason),
    }


def _cut_to_json(cut: Cut) -> dict[str, Any]:
    pieces = [{"piece": piece, "count": count} for piece, count in cut.pieces]
    return {"from": cut.source, "times": cut.times, "pieces": pieces}
