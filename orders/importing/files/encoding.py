"""Bytes to text, for files that do not say how they were saved."""

import codecs
import re

from django.utils.translation import gettext as _

from planner.common.refusal import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins with the UTF-16 mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# What English, Portuguese and Spanish text does not contain, and a wrong code page produces.
# Statistical detectors need more than the few accented letters that an order has.
_ODD = re.compile(
    r"""
      [^\x00-\x7f\xa0À-ÖØ-öø-ÿŠšŒœºª°²³¼½¾×±§·•…€£®©™¿¡«»‘’“”–—´µ№]
    | [ÆæÐðÞþŒœ]
    | (?<=[^\W\d_])[À-ÖØ-ÞŠ](?=[a-z]) | (?<=[a-z])[À-ÖØ-ÞŠ]  # a capital inside a word
    | (?<=[A-Z]{2})[à-öø-ÿ] | [à-öø-ÿ](?=[A-Z])              # a small letter among capitals
    | (?<=[a-z])[–—\xa0](?=[a-z]) | (?<=[^\W\d_]{2})’(?!s\b)(?=[^\W\d_])
    | (?<=[^\W\d_])[³¼½¾±§·•…€£®©™¿¡«»‘“”](?=[^\W\d_]) | (?<=[^\W\d_])[¿¡€£§] | µ(?!m)
    | (?<=[^\W\d_]{2})°(?=[a-z])
    """,
    re.VERBOSE,
)
_OTHER_ALPHABET = re.compile(r"[^\x00-\x7f\xa0–—•·…“”]{4}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return _decode_wide(content, encoding)
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2:
        return _decode_wide(content, "utf-16-le")
    if even.count(0) > len(even) / 2:
        return _decode_wide(content, "utf-16-be")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return _undo_double_encoding(content.decode())
    except UnicodeDecodeError:
        return _decode_legacy(content)


def _decode_wide(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        raise _unknown_encoding() from None


def _undo_double_encoding(text: str) -> str:
    """“SÃ£o” is UTF-8 that was opened as Windows text and saved again."""
    try:
        return text.encode("cp1252").decode()
    except UnicodeError:
        return text


def _decode_legacy(content: bytes) -> str:
    # The first reading is Windows text, or UTF-8 into which some Windows text was pasted.
    windows = _STRAY_BYTE.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
        content.decode(errors="surrogateescape"),
    )
    readings = [windows, *(content.decode(page) for page in ("mac_roman", "cp850"))]
    oddities, text = min(((len(_ODD.findall(t)), t) for t in readings), key=lambda pair: pair[0])
    if _OTHER_ALPHABET.search(text) or oddities * 4 > len(text) - len(
        text.encode("ascii", "ignore")
    ):
        raise _unknown_encoding()
    return text


def _unknown_encoding() -> Refusal:
    return Refusal(_("The file's text encoding cannot be told. Save it as “CSV UTF-8” or xlsx."))
