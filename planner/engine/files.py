"""Problems and plans as JSON values. docs/problem-files.md describes both."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, Field, fields
from typing import Any, TypeVar

from .messages import Message, gettext_noop, say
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

T = TypeVar("T")
# Turns the JSON value at a path, such as "forms[2].down_days", into the engine's value.
Reader = Callable[[Any, str], T]


def problem_from_json(data: object) -> Problem:
    """Raise ProblemError, naming the field, unless `data` is a well-formed problem."""
    read = _record_of(
        Problem,
        forms=_list_of(_record_of(Form, sections=_read_set, down_days=_read_set)),
        sections=_list_of(_record_of(Section)),
        demands=_list_of(_record_of(Demand)),
        orders=_list_of(_record_of(Order)),
        closed_days=_read_set,
        max_loss_mm=_list_of(_read_plain),
        goal=_read_goal,
        stock_targets=_list_of(_record_of(StockTarget)),
        pinned_pours=_list_of(_read_pour),
        pinned_days=_read_set,
        daily_limits=_list_of(_record_of(DailyLimit, most_on=_read_by_day, per_metre=_read_object)),
        previous_pours=_list_of(_read_pour),
    )
    return read(data, "")


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """Write what problem_from_json reads. Fields at their default are left out."""
    return _write(problem)


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Write a plan, with its reason and notes if it has any."""
    data: dict[str, Any] = {
        "status": plan.status.value,
        "pours": _write(plan.pours),
        "bounds": dict(plan.bounds),
        "seconds": round(plan.seconds, 4),
    }

    # Each text is there twice: in English for people, and as a template for translation.
    if plan.reason:
        data["reason"] = str(plan.reason)
        data["reason_message"] = _write(plan.reason)
    if plan.notes:
        data["notes"] = [str(note) for note in plan.notes]
        data["note_messages"] = _write(plan.notes)

    return data


def plan_from_json(data: Any) -> Plan:
    """Read what plan_to_json wrote. Use `verify` to learn whether the pours are valid."""
    read_pours = _list_of(_read_pour)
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


def _write(value: Any) -> Any:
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
            return [_write(entry) for entry in value]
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
        if value != _default_of(field):
            data[field.name] = _write(value)
    return data


def _default_of(field: Field[Any]) -> Any:
    """MISSING for a required field."""
    if field.default_factory is not MISSING:
        return field.default_factory()
    return field.default


def _record_of(kind: type[T], **readers: Reader[Any]) -> Reader[T]:
    """A reader for a dataclass. An optional field that is null counts as left out."""
    declared = fields(kind)  # type: ignore[arg-type]
    known = {field.name for field in declared}
    required = [field.name for field in declared if _default_of(field) is MISSING]

    def read(data: Any, path: str) -> T:
        _check_keys(data, path, required, known)

        values = {}
        for name, value in data.items():
            if value is not None:
                read_value = readers.get(name, _read_plain)
                values[name] = read_value(value, _join(path, name))

        try:
            return kind(**values)
        except ProblemError as error:
            raise _with_full_path(error, path) from None

    return read


def _with_full_path(error: ProblemError, path: str) -> ProblemError:
    """A record knows only its own field: turn "capacity_mm" into "forms[2].capacity_mm"."""
    values = dict(error.message.values)
    values["field"] = _join(path, str(values["field"]))
    return ProblemError(Message(error.message.text, values))


def _check_keys(data: Any, path: str, required: Iterable[str], known: set[str]) -> None:
    if not isinstance(data, dict):
        raise _malformed(gettext_noop("{field} must be an object."), path or "problem")

    for name in required:
        if data.get(name) is None:
            raise _malformed(gettext_noop("{field} is missing."), _join(path, name))

    # A misspelt rule that was silently ignored would give a plan that breaks it.
    unknown = data.keys() - known
    if unknown:
        raise _malformed(gettext_noop("{field} is not a known field."), _join(path, min(unknown)))


def _list_of(read_entry: Reader[T]) -> Reader[tuple[T, ...]]:
    def read(data: Any, path: str) -> tuple[T, ...]:
        if not isinstance(data, list):
            raise _malformed(gettext_noop("{field} must be a list."), path)
        return tuple(read_entry(entry, f"{path}[{index}]") for index, entry in enumerate(data))

    return read


def _read_set(data: Any, path: str) -> frozenset[Any]:
    entries = _list_of(_read_plain)(data, path)
    if any(isinstance(entry, list | dict) for entry in entries):
        raise _malformed(gettext_noop("{field} must be a list of plain values."), path)
    return frozenset(entries)


def _read_object(data: Any, path: str) -> dict[Any, Any]:
    if not isinstance(data, dict):
        raise _malformed(gettext_noop("{field} must be an object."), path)
    return dict(data)


def _read_by_day(data: Any, path: str) -> dict[Any, Any]:
    """JSON's keys are text. One that is no day stays text, for the record to refuse."""
    by_day = {}
    for key, value in _read_object(data, path).items():
        is_day = re.fullmatch("[1-9][0-9]{0,8}", str(key))
        by_day[int(key) if is_day else key] = value
    return by_day


def _read_beams(data: Any, path: str) -> tuple[str, int]:
    _check_keys(data, path, required=("demand", "count"), known={"demand", "count"})
    return data["demand"], data["count"]


def _read_goal(data: Any, path: str) -> Any:
    if data in list(Goal):
        return Goal(data)
    return data  # Problem refuses it, and names the choices


def _read_plain(data: Any, path: str) -> Any:
    return data


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _malformed(text: str, field: str) -> ProblemError:
    return ProblemError(say(text, field=field))


_read_pour = _record_of(Pour, beams=_list_of(_read_beams))
