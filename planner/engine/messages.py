"""Texts for planners, kept as template and values so that the web app can translate them."""

from collections.abc import Mapping
from dataclasses import dataclass, field


def gettext_noop(text: str) -> str:
    """Mark a template for xgettext."""
    return text


@dataclass(frozen=True)
class Message:
    """An English `str.format` template and its values.

    A value's name says how to show it: `...day` is a day number, `..._mm` is a length, and any
    other is shown as it is.
    """

    text: str
    values: Mapping[str, str | int] = field(default_factory=dict)

    def __str__(self) -> str:
        shown = {name: _in_english(name, value) for name, value in self.values.items()}
        return self.text.format_map(shown)


def say(text: str, /, **values: str | int) -> Message:
    return Message(text, values)


def _in_english(name: str, value: str | int) -> str:
    if name.endswith("day"):
        return f"day {value}"

    if name.endswith("_mm"):
        metres, millimetres = divmod(int(value), 1000)
        return f"{metres}.{millimetres:03}".removesuffix("0") + " m"

    return str(value)
