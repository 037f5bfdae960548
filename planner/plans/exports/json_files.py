"""A plan as the problem and plan files that the `solve` command reads and writes."""

import json
from typing import Any

from planner import engine
from planner.plans.models import Plan
from planner.plans.snapshot.bridge import Snapshot


def problem_file(plan: Plan) -> bytes:
    problem = Snapshot.load(plan).problem()
    return _encoded(engine.problem_to_json(problem))


def plan_file(plan: Plan) -> bytes:
    pours = Snapshot.load(plan).pours()
    answer = engine.Plan(
        status=engine.Status(plan.status),
        pours=tuple(pours.values()),
        bounds=plan.bounds,
        seconds=plan.seconds or 0,
        notes=tuple(engine.Message(**note) for note in plan.notes),
    )
    return _encoded(engine.plan_to_json(answer))


def _encoded(data: dict[str, Any]) -> bytes:
    return f"{json.dumps(data)}\n".encode()
