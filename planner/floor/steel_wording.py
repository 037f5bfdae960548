"""A pattern in the cutter's words, on the page and on paper alike."""

from django.utils.translation import gettext as _

from planner.common.lengths import metres
from planner.production.patterns import Pattern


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
