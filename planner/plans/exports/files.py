"""A plan as the problem and plan files that the `solve` command reads and writes."""

import json
from typing import Any

from planner import engine
from planner.plans.models import Plan
from planner.plans.snapshot.bridge import Snapshot


def problem_file(plan: Plan) -> bytes:
    return _encoded(engine.problem_to_json(Snapshot.load(plan).problem()))


def plan_file(plan: Plan) -> bytes:
    answer = engine.Plan(
        engine.Status(plan.status),
        tuple(Snapshot.load(plan).pours().values()),
        plan.bounds,
        plan.seconds or 0,
        notes=tuple(engine.Message(**note) for note in plan.notes),
    )
    return _encoded(engine.plan_to_json(answer))


def _encoded(data: dict[str, Any]) -> bytes:
    return f"{json.dumps(data)}\n".encode()
