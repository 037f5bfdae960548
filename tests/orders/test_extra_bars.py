from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from orders import book
from orders.book import LineDraft, OrderDraft
from orders.extra_bars import NO_BARS, parse_extra_bars
from orders.models import OrderLine


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("2 × 8 mm", "2x8"),
        ("2X8", "2x8"),
        ("02 x Ø 8,0MM", "2x8"),
        ("+2*8", "2x8"),
        ("2 fi 8", "2x8"),
        ("2 8mm", "2x8"),
        ("Ø8 x 2", "2x8"),
        ("8 mm x 2", "2x8"),
        ("2 bars of 8 mm", "2x8"),
        ("1x8 + 1x8.0", "2x8"),
        ("2Ø6,3 + 1ø10", "2x6.3+1x10"),
        ("1x10, 2x6,3", "2x6.3+1x10"),
        ("2 ferros de 6,3 e 1 barra de 10", "2x6.3+1x10"),
        ("1Φ12.5;\N{NO-BREAK SPACE}2⌀4.2", "2x4.2+1x12.5"),
    ],
)
def test_every_spelling_has_one_code(text, code):
    assert parse_extra_bars(text).code == code


@pytest.mark.parametrize("text", ["", " ", "-", "0", "Não", "none", "sem reforço"])
def test_a_plain_beam_has_no_bars(text):
    assert parse_extra_bars(text) == NO_BARS
    assert not NO_BARS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("8", "cannot be read"),
        ("Ø8", "cannot be read"),
        ("2 8", "cannot be read"),
        ("sim", "cannot be read"),
        ("2x8 +", "cannot be read"),
        ('2 x 5/16"', "cannot be read"),
        ("2x6,3x4,50", "cannot be read"),
        ("8x2", "diameter is from 3 to 40"),
        ("2x80", "diameter is from 3 to 40"),
        ("0x8", "from 1 to 20 bars"),
        ("15x8 + 15x8", "from 1 to 20 bars"),
        ("1x5+1x6+1x8+1x10+1x12", "4 diameters at most"),
        ("1x8+" * 1000, "100 characters at most"),
    ],
)
def test_anything_else_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_extra_bars(text)


def test_diameters_are_exact_and_shown_in_local_notation():
    bars = parse_extra_bars("1x10+2x6.3")

    assert list(bars) == [(2, Decimal("6.3")), (1, Decimal(10))]
    assert str(bars) == "2 × 6.3 mm + 1 × 10 mm"
    with translation.override("pt-br"):
        assert str(bars) == "2 × 6,3 mm + 1 × 10 mm"


@given(
    st.dictionaries(st.decimals(3, 40, places=2), st.integers(1, 20), max_size=4),
    st.sampled_from(["en", "pt-br"]),
)
def test_what_is_shown_or_stored_reads_back_exactly(numbers, language):
    bars = parse_extra_bars(" e ".join(f"{number}ø{size}" for size, number in numbers.items()))

    assert {size: number for number, size in bars} == numbers
    with translation.override(language):
        assert parse_extra_bars(str(bars)) == parse_extra_bars(bars.code) == bars


def test_a_line_keeps_its_bars(db):
    bars = parse_extra_bars("2x8")
    lines = [LineDraft("T12", 4500, 9), LineDraft("T12", 4500, 4, extra_bars=bars)]

    (order,) = book.add_orders(None, [OrderDraft("812", "Obras Sul", lines)])

    assert book.draft_of(order).lines == lines
    assert OrderLine.objects.exclude(beam_type__extra_bars=NO_BARS).get().extra_bars == bars
