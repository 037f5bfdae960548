"""Problems and plans as JSON values. docs/problem-files.md describes both."""

import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from .json_reading import (
    check_keys,
    default_of,
    list_of,
    read_object,
    read_plain,
    read_set,
    record_of,
)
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


def problem_from_json(data: object) -> Problem:
    """Raise ProblemError, naming the field, unless `data` is a well-formed problem."""
    read = record_of(
        Problem,
        forms=list_of(record_of(Form, sections=read_set, down_days=read_set)),
        sections=list_of(record_of(Section)),
        demands=list_of(record_of(Demand)),
        orders=list_of(record_of(Order)),
        closed_days=read_set,
        max_loss_mm=list_of(read_plain),
        goal=_read_goal,
        stock_targets=list_of(record_of(StockTarget)),
        pinned_pours=list_of(_read_pour),
        pinned_days=read_set,
        daily_limits=list_of(record_of(DailyLimit, most_on=_read_by_day, per_metre=read_object)),
        previous_pours=list_of(_read_pour),
    )
    return read(data, "")


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """Write what problem_from_json reads. Fields at their default are left out."""
    return to_json(problem)


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Write a plan, with its reason and notes if it has any."""
    data: dict[str, Any] = {
        "status": plan.status.value,
        "pours": to_json(plan.pours),
        "bounds": dict(plan.bounds),
        "seconds": round(plan.seconds, 4),
    }

    data |= reason_to_json(plan.reason)
    if plan.notes:
        data["notes"] = [str(note) for note in plan.notes]
        data["note_messages"] = to_json(plan.notes)

    return data


def reason_to_json(reason: Message | None) -> dict[str, Any]:
    """The text is there twice: in English for people, and as a template for translation."""
    if not reason:
        return {}
    return {"reason": str(reason), "reason_message": to_json(reason)}


def plan_from_json(data: Any) -> Plan:
    """Read what plan_to_json wrote. Use `verify` to learn whether the pours are valid."""
    read_pours = list_of(_read_pour)
    reason = data.get("reason_message")
    notes = data.get("note_messages", ())

    return Plan(
        status=Status(data["status"]),
        pours=read_pours(data.get("pours", []), "pours"),
        bounds=data.get("bounds", {}),
        seconds=data.get("seconds", 0.0),
        reason=Message(**reason) if reason else None,
        notes=tuple(Message(**note) for note in notes),
    )


def to_json(value: Any) -> Any:
    """Turn any of the engine's values into a JSON value."""
    match value:
        case Pour(form, day, beams):
            return {
                "form": form,
                "day": day,
                "beams": [{"demand": beam_id, "count": count} for beam_id, count in beams],
            }
        case Message(text, values):
            return {"text": text, "values": dict(values)}
        case Goal():
            return value.value
        case int() | str() | None:
            return value
        case tuple():
            return [to_json(entry) for entry in value]
        case frozenset():
            return sorted(value)
        case Mapping():
            return {str(key): entry for key, entry in value.items()}
        case _:
            return _write_record(value)


def _write_record(record: Any) -> dict[str, Any]:
    data = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if value != default_of(field):
            data[field.name] = to_json(value)
    return data


def _read_by_day(data: Any, path: str) -> dict[Any, Any]:
    """JSON's keys are text. One that is no day stays text, for the record to refuse."""
    by_day = {}
    for key, value in read_object(data, path).items():
        is_day = re.fullmatch("[1-9][0-9]{0,8}", str(key))
        by_day[int(key) if is_day else key] = value
    return by_day


def _read_beams(data: Any, path: str) -> tuple[str, int]:
    check_keys(data, path, required=("demand", "count"), known={"demand", "count"})
    return data["demand"], data["count"]


def _read_goal(data: Any, path: str) -> Any:
    if data in list(Goal):
        return Goal(data)
    return data  # Problem refuses it, and names the choices


_read_pour = record_of(Pour, beams=list_of(_read_beams))
