"""Read JSON into the engine's records, strictly, and name the field of whatever is refused."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import MISSING, Field, fields
from typing import Any, NamedTuple, TypeVar

from .checks import SHOWN_CHARACTERS, ProblemError
from .messages import Message, gettext_noop, say

T = TypeVar("T")
# Turns the JSON value at a path, such as "forms[2].down_days", into the engine's value.
Reader = Callable[[Any, str], T]


class _RepeatedKey(NamedTuple):
    """Stands for an object that has a key twice, until a reader can name its place."""

    key: str


def parse_json(content: bytes) -> Any:
    """Like `json.loads`, but it leaves repeated keys and endless numbers for a reader to refuse."""
    return json.loads(content, object_pairs_hook=_parse_object, parse_int=_parse_whole_number)


def _parse_object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | _RepeatedKey:
    data = dict(pairs)
    if len(data) == len(pairs):
        return data

    [(key, _times)] = Counter(key for key, _ in pairs).most_common(1)
    return _RepeatedKey(key)


def _parse_whole_number(digits: str) -> int:
    """A longer number is past every limit as it is, and slow to convert."""
    return int(digits[:SHOWN_CHARACTERS])


def default_of(field: Field[Any]) -> Any:
    """MISSING for a required field."""
    if field.default_factory is not MISSING:
        return field.default_factory()
    return field.default


def record_of(kind: type[T], **readers: Reader[Any]) -> Reader[T]:
    """A reader for a dataclass. An optional field that is null counts as left out."""
    declared = fields(kind)  # type: ignore[arg-type]
    known = {field.name for field in declared}
    required = [field.name for field in declared if default_of(field) is MISSING]

    def read(data: Any, path: str) -> T:
        check_keys(data, path, required, known)

        values = {}
        for name, value in data.items():
            if value is not None:
                read_value = readers.get(name, read_plain)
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


def check_keys(data: Any, path: str, required: Iterable[str], known: set[str]) -> None:
    _check_object(data, path)

    for name in required:
        if data.get(name) is None:
            raise _malformed(gettext_noop("{field} is missing."), _join(path, name))

    # A misspelt rule that was silently ignored would give a plan that breaks it.
    unknown = data.keys() - known
    if unknown:
        raise _malformed(gettext_noop("{field} is not a known field."), _join(path, min(unknown)))


def list_of(read_entry: Reader[T]) -> Reader[tuple[T, ...]]:
    def read(data: Any, path: str) -> tuple[T, ...]:
        if not isinstance(data, list):
            raise _malformed(gettext_noop("{field} must be a list."), path)
        return tuple(read_entry(entry, f"{path}[{index}]") for index, entry in enumerate(data))

    return read


def read_set(data: Any, path: str) -> frozenset[Any]:
    entries = list_of(read_plain)(data, path)
    if any(isinstance(entry, list | dict) for entry in entries):
        raise _malformed(gettext_noop("{field} must be a list of plain values."), path)
    return frozenset(entries)


def read_object(data: Any, path: str) -> dict[Any, Any]:
    _check_object(data, path)
    return dict(data)


def _check_object(data: Any, path: str) -> None:
    if isinstance(data, _RepeatedKey):
        raise _malformed(gettext_noop("{field} is given twice."), _join(path, data.key))
    if not isinstance(data, dict):
        raise _malformed(gettext_noop("{field} must be an object."), path or "problem")


def read_plain(data: Any, path: str) -> Any:
    return data


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _malformed(text: str, field: str) -> ProblemError:
    printable = field.encode(errors="backslashreplace").decode()  # a key may be any text
    return ProblemError(say(text, field=printable))
