"""Decode text files, which seldom say how they were saved."""

import codecs
import re

from django.utils.translation import gettext as _

from planner.common.refusal import Refusal

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins with the UTF-16 mark, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 2000

# What English, Portuguese and Spanish text does not contain, and a wrong code page produces.
# Statistical detectors need more than the few accented letters that an order has.
_LETTER = r"[^\W\d_]"
_ACCENTED_CAPITAL = "[À-ÖØ-ÞŠ]"
_ACCENTED_SMALL = "[à-öø-ÿ]"
_ODDITY = re.compile(
    rf"""
    # a character that these languages do not use
      [^\x00-\x7f\xa0À-ÖØ-öø-ÿŠšŒœºª°²³¼½¾×±§·•…€£®©™¿¡«»‘’“”–—´µ№]
    | [ÆæÐðÞþŒœ]
    # a capital inside a word
    | (?<={_LETTER}) {_ACCENTED_CAPITAL} (?=[a-z])
    | (?<=[a-z]) {_ACCENTED_CAPITAL}
    # a small letter among capitals
    | (?<=[A-Z]{{2}}) {_ACCENTED_SMALL}
    | {_ACCENTED_SMALL} (?=[A-Z])
    # a dash, apostrophe or sign where a letter belongs
    | (?<=[a-z]) [–—\xa0] (?=[a-z])
    | (?<={_LETTER}{{2}}) ’ (?!s\b) (?={_LETTER})
    | (?<={_LETTER}) [³¼½¾±§·•…€£®©™¿¡«»‘“”] (?={_LETTER})
    | (?<={_LETTER}) [¿¡€£§]
    | µ (?!m)
    | (?<={_LETTER}{{2}}) ° (?=[a-z])
    """,
    re.VERBOSE,
)
_OTHER_ALPHABET = re.compile(r"[^\x00-\x7f\xa0–—•·…“”]{4}")  # four accented letters in a row
_KANA = re.compile(rb"(?:\x83[@-\x96]){3}")  # in Shift JIS, where each second byte may be a letter
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # what `surrogateescape` leaves for one


def decode(content: bytes) -> str:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise _unknown_encoding() from None

    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return _undo_double_encoding(content.decode())
    except UnicodeDecodeError:
        return _decode_legacy(content)


def _wide_encoding(content: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their mark, or UTF-16 by a zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding

    odd = content[1:_SAMPLE_BYTES:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"

    even = content[0:_SAMPLE_BYTES:2]
    if even.count(0) > len(even) / 2:
        return "utf-16-be"

    return None


def _undo_double_encoding(text: str) -> str:
    """Mend “SÃ£o”, which is UTF-8 that was opened as Windows text and saved again."""
    try:
        return text.encode("cp1252").decode()
    except UnicodeError:
        return text


def _decode_legacy(content: bytes) -> str:
    """Take the code page that gives the least odd text, unless that is still too odd."""
    candidates = [_decode_windows(content), content.decode("mac_roman"), content.decode("cp850")]
    oddities = {text: len(_ODDITY.findall(text)) for text in candidates}
    text = min(candidates, key=lambda each: oddities[each])

    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    is_foreign = _OTHER_ALPHABET.search(text) or _KANA.search(content)
    if is_foreign or oddities[text] > beyond_ascii / 4:
        raise _unknown_encoding()
    return text


def _decode_windows(content: bytes) -> str:
    """Decode Windows text, or UTF-8 into which some Windows text was pasted."""

    def as_windows(stray: re.Match[str]) -> str:
        byte = stray[0].encode(errors="surrogateescape")
        return byte.decode("cp1252", "replace")

    return _STRAY_BYTE.sub(as_windows, content.decode(errors="surrogateescape"))


def _unknown_encoding() -> Refusal:
    return Refusal(_("The file's text encoding cannot be told. Save it as “CSV UTF-8” or xlsx."))
