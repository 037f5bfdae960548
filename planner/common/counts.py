"""The rule for counts, in the yard and on the rack: a count is the truth at its moment.

What happened before a count changes the history, and not what was counted. That holds whenever
the record is entered, changed or undone. So each record needs a moment, and this module gives it
one. Where a record may have come before or after a count, as on its day, the user is asked.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from django.utils import timezone

Counted = Mapping[str, datetime]  # what was counted, by name, and when


class WhichCameFirst(Exception):
    """A record may have come before a count. The write is rolled back, and the user is asked."""

    def __init__(self, day: date, counted: Counted) -> None:
        self.day = day
        self.counted = counted


@dataclass
class Answers:
    """What the user has said during one write, and what the user has to be told after it."""

    record_came_first: dict[str, bool]  # by day, as YYYY-MM-DD
    left_as_counted: set[str] = field(default_factory=set)


_answers: ContextVar[Answers | None] = ContextVar("answers", default=None)


@contextmanager
def answering(record_came_first: Mapping[str, bool]) -> Iterator[Answers]:
    """Inside this, a missing answer raises WhichCameFirst. Outside it, the count came first."""
    answers = Answers(dict(record_came_first))
    token = _answers.set(answers)
    try:
        yield answers
    finally:
        _answers.reset(token)


def moment_of(day: date, counted: Counted) -> datetime:
    """When a record of that day happened. `counted` has the counts that it may have come before."""
    answers = _answers.get()
    if counted and answers:
        if str(day) not in answers.record_came_first:
            raise WhichCameFirst(day, counted)
        if answers.record_came_first[str(day)]:
            return min(counted.values()) - timedelta(microseconds=1)
    return end_of(day)


def end_of(day: date) -> datetime:
    """Or now, while the day lasts."""
    return min(timezone.now(), timezone.make_aware(datetime.combine(day, time.max)))


def note_left_as_counted(name: str) -> None:
    """The user would otherwise wonder why the record has moved no stock."""
    if answers := _answers.get():
        answers.left_as_counted.add(name)
