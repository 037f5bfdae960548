import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from planner.common.lengths import metres, parse_metres
from planner.common.names import name_key


@pytest.mark.parametrize(
    ("text", "length_mm"),
    [("2.35", 2350), ("2,35", 2350), (" 3 ", 3000), (",5", 500), ("2.3500 m", 2350), ("4.", 4000)],
)
def test_metres_are_read_with_a_point_or_a_comma(text, length_mm):
    assert parse_metres(text) == length_mm


@pytest.mark.parametrize("text", ["", "m", "-2", "2.3456", "1,234.5", "2e3", "nan", "235 cm"])
def test_anything_else_is_refused_by_name(text):
    with pytest.raises(ValueError, match="is not a length in metres"):
        parse_metres(text)


@given(st.integers(0, 10**9), st.sampled_from(["en", "pt-br"]))
def test_what_a_field_shows_reads_back_exactly(length_mm, language):
    with translation.override(language):
        assert parse_metres(metres(length_mm, grouped=False)) == length_mm


def test_lengths_are_shown_in_local_notation():
    assert (metres(1_234_500), metres(2502)) == ("1,234.50", "2.502")
    with translation.override("pt-br"):
        assert metres(1_234_500) == "1.234,50"


def test_spellings_of_a_name_share_a_key_but_digits_stay_apart():
    assert name_key("TR 08645") == name_key("tr08645") == name_key("TR-08645")
    assert name_key("São João") == name_key("sao joao")
    assert name_key("H1.2") != name_key("H12")
