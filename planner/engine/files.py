"""Problems and plans as JSON values. docs/problem-files.md describes both."""

from collections.abc import Callable, Iterable
from dataclasses import MISSING, fields
from typing import Any, TypeVar

from .messages import Message, gettext_noop, say
from .plan import Plan, Status
from .problem import Demand, Form, Goal, Order, Pour, Problem, ProblemError, Section, StockTarget

T = TypeVar("T")
# Turns the JSON value at a path, such as "forms[2].down_days", into the engine's value.
Reader = Callable[[Any, str], T]


def problem_from_json(data: object) -> Problem:
    """Raise ProblemError, naming the field, unless `data` is a well-formed problem."""
    read = _record(
        Problem,
        forms=_list(_record(Form, sections=_set, down_days=_set)),
        sections=_list(_record(Section)),
        demands=_list(_record(Demand)),
        orders=_list(_record(Order)),
        closed_days=_set,
        max_loss_mm=_list(_as_it_is),
        goal=lambda value, _: Goal(value) if value in list(Goal) else value,
        stock_targets=_list(_record(StockTarget)),
        pinned_pours=_list(_pour),
        pinned_days=_set,
    )
    return read(data, "")


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """Fields at their default are left out."""
    return _write(problem)


def plan_to_json(plan: Plan) -> dict[str, Any]:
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
    reason = data.get("reason_message")
    return Plan(
        Status(data["status"]),
        _list(_pour)(data.get("pours", []), "pours"),
        data.get("bounds", {}),
        data.get("seconds", 0.0),
        Message(**reason) if reason else None,
        tuple(Message(**note) for note in data.get("note_messages", ())),
    )


def _write(value: Any) -> Any:
    match value:
        case Pour(form, day, beams):
            return {
                "form": form,
                "day": day,
                "beams": [{"demand": d, "count": n} for d, n in beams],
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
    stated = (f.name for f in fields(value) if getattr(value, f.name) != f.default)
    return {name: _write(getattr(value, name)) for name in stated}


def _record(kind: type[T], **readers: Reader[Any]) -> Reader[T]:
    """A reader for a dataclass. An optional field that is null counts as left out."""
    known = {field.name for field in fields(kind)}  # type: ignore[arg-type]
    required = [f.name for f in fields(kind) if f.default is MISSING]  # type: ignore[arg-type]

    def read(data: Any, path: str) -> T:
        _check_keys(data, path, required, known)
        values = {
            name: readers.get(name, _as_it_is)(value, _join(path, name))
            for name, value in data.items()
            if value is not None
        }
        try:
            return kind(**values)
        except ProblemError as error:
            text, said = error.message.text, error.message.values
            field = _join(path, str(said["field"]))
            raise ProblemError(Message(text, {**said, "field": field})) from None

    return read


def _check_keys(data: Any, path: str, required: Iterable[str], known: set[str]) -> None:
    if not isinstance(data, dict):
        raise _malformed(gettext_noop("{field} must be an object."), path or "problem")
    for name in required:
        if data.get(name) is None:
            raise _malformed(gettext_noop("{field} is missing."), _join(path, name))
    # A misspelt rule that was silently ignored would give a plan that breaks it.
    if unknown := data.keys() - known:
        raise _malformed(gettext_noop("{field} is not a known field."), _join(path, min(unknown)))


def _list(read_entry: Reader[T]) -> Reader[tuple[T, ...]]:
    def read(data: Any, path: str) -> tuple[T, ...]:
        if not isinstance(data, list):
            raise _malformed(gettext_noop("{field} must be a list."), path)
        return tuple(read_entry(entry, f"{path}[{i}]") for i, entry in enumerate(data))

    return read


def _set(data: Any, path: str) -> frozenset[Any]:
    entries = _list(_as_it_is)(data, path)
    if any(isinstance(entry, list | dict) for entry in entries):
        raise _malformed(gettext_noop("{field} must be a list of plain values."), path)
    return frozenset(entries)


def _beams(data: Any, path: str) -> tuple[str, int]:
    _check_keys(data, path, ("demand", "count"), {"demand", "count"})
    return data["demand"], data["count"]


def _as_it_is(data: Any, path: str) -> Any:
    return data


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _malformed(text: str, field: str) -> ProblemError:
    return ProblemError(say(text, field=field))


_pour = _record(Pour, beams=_list(_beams))
