"""A day's steel in the cutter's words, on the page and on paper alike."""

from django.utils.translation import gettext as _

from planner.common.dates import day_name
from planner.common.lengths import metres
from planner.plans.steel.accounts import DayAccount
from planner.production.patterns import Lengths, Pattern, Patterns, in_words


def moved_pieces(account: DayAccount) -> list[str]:
    """A sentence for each day that this one gives cut pieces to, or gets them from."""
    texts = [
        (_("Set aside for %(date)s, which now needs them: %(pieces)s"), account.passed_on),
        (_("Already cut for %(date)s, to use now: %(pieces)s"), account.received),
    ]
    return [
        text % {"date": day_name(day), "pieces": in_words(pieces)}
        for text, by_day in texts
        for day, pieces in by_day.items()
    ]


def totals(patterns: Patterns) -> list[tuple[str, Lengths]]:
    parts = [
        (_("New bars"), patterns.new_bars),
        (_("Take from the rack"), patterns.taken),
        (_("Put on the rack"), patterns.kept),
    ]
    return [(label, lengths) for label, lengths in parts if lengths]


def source(pattern: Pattern) -> str:
    if pattern.from_rack:
        text = _("%(times)s × %(length)s m offcut")
    else:
        text = _("%(times)s × %(length)s m bar")
    return text % {"times": pattern.times, "length": metres(pattern.bar_mm)}


def pieces_from_each(pattern: Pattern) -> str:
    """Such as "3 × 2.35 + 1 × 1.22"."""
    return " + ".join(f"{number}\N{NBSP}×\N{NBSP}{metres(mm)}" for mm, number in pattern.pieces)


def remainder(pattern: Pattern) -> str:
    if not pattern.remainder_mm:
        return ""

    text = _("Keep %(length)s") if pattern.keep else _("Scrap %(length)s")
    return text % {"length": metres(pattern.remainder_mm)}
