from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orders.models import RoomSettings
from orders.rooms import Room, joist_lengths, lines_of
from tests.factory import SECTION


def room(span_mm=3420, width_mm=3000, other_span_mm=None):
    return Room("Hall", SECTION, span_mm, width_mm, other_span_mm)


@pytest.mark.parametrize(
    ("span_mm", "bearing_mm", "rounding_mm", "length_mm"),
    [(3420, 100, 50, 3650), (3400, 100, 50, 3600), (3401, 100, 100, 3700), (3420, 70, 10, 3560)],
)
def test_a_joist_is_the_span_and_two_bearings_rounded_up(
    span_mm, bearing_mm, rounding_mm, length_mm
):
    rules = RoomSettings(bearing_mm=bearing_mm, rounding_mm=rounding_mm)
    assert set(joist_lengths(room(span_mm), rules)) == {length_mm}


@pytest.mark.parametrize(
    ("width_mm", "joists"), [(3000, [7, 8, 8]), (2940, [7, 7, 8]), (300, [1, 1, 1])]
)
def test_joists_are_counted_by_the_factorys_rule(width_mm, joists):
    rules = [RoomSettings(spacing_mm=420, counting=rule) for rule in ("down", "up", "down+1")]
    assert [len(joist_lengths(room(width_mm=width_mm), each)) for each in rules] == joists


def test_a_skewed_room_steps_evenly_and_equal_joists_share_a_line():
    skewed = room(span_mm=3000, other_span_mm=3200, width_mm=2100)

    assert joist_lengths(skewed, RoomSettings()) == [3400, 3350, 3300, 3250, 3200]
    lines = lines_of(skewed, RoomSettings(rounding_mm=100))
    assert [(line.length_mm, line.quantity) for line in lines] == [(3400, 2), (3300, 2), (3200, 1)]
    assert skewed.area_m2 == Decimal("6.51")


@given(
    spans=st.tuples(st.integers(100, 30_000), st.integers(100, 30_000)),
    width_mm=st.integers(100, 20_000),
    rules=st.builds(
        RoomSettings,
        spacing_mm=st.integers(300, 700),
        bearing_mm=st.integers(0, 200),
        rounding_mm=st.integers(1, 100),
        counting=st.sampled_from(RoomSettings.Counting.values),
    ),
)
def test_no_joist_is_too_short_or_a_whole_step_too_long(spans, width_mm, rules):
    lengths = joist_lengths(room(spans[0], width_mm, spans[1]), rules)
    clear = [length_mm - 2 * rules.bearing_mm for length_mm in lengths]

    assert all(length_mm % rules.rounding_mm == 0 for length_mm in lengths)
    assert 0 <= clear[0] - max(spans) < rules.rounding_mm
    if len(lengths) > 1:
        steps = [longer - shorter for longer, shorter in pairwise(lengths)]
        assert 0 <= clear[-1] - min(spans) < rules.rounding_mm
        assert 0 <= min(steps) <= max(steps) <= min(steps) + rules.rounding_mm


def work_out(client, language="en", **typed):
    fields = {"name": "<Hall>", "section": SECTION, "span_mm": "3,42", "width_mm": "3"} | typed
    return client.get("/orders/room/", fields, headers={"accept-language": language}).json()


def test_a_room_comes_back_as_rows_for_the_grid_and_a_drawing(plant, planner):
    answer = work_out(planner, "pt-br", extra_bars="2x6.3")

    assert answer["rows"] == [
        {
            "section": SECTION,
            "length": "3,65",
            "quantity": "8",
            "mark": "<Hall>",
            "extra_bars": "2 × 6,3 mm",
        }
    ]
    assert answer["card"].count("<path") == 8
    assert all(text in answer["card"] for text in ("10,26 m²", "&lt;Hall&gt;", "0 -100 3000 3650"))


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("span_mm", "342", "from 0.10 to 30.00"),
        ("other_span_mm", "0", "from 0.10 to 30.00"),
        ("width_mm", "wide", "not a length in metres"),
        ("section", "H12", "not one of the available choices"),
        ("extra_bars", "8", "cannot be read as extra bars"),
        ("name", "", "required"),
    ],
)
def test_a_bad_room_names_its_field_and_cause(plant, planner, field, text, cause):
    errors = work_out(planner, **{field: text})["errors"]
    assert list(errors) == [field]
    assert cause in errors[field]


def test_an_admin_sets_how_rooms_are_worked_out(plant, planner, admin):
    rules = {"spacing_mm": "0,5", "bearing_mm": "0,07", "rounding_mm": "0,1", "counting": "down+1"}
    assert admin.post("/rooms/edit/", rules | {"rounding_mm": "0"}).context["form"].errors
    admin.post("/rooms/edit/", rules)

    (row,) = work_out(planner)["rows"]
    assert (row["length"], row["quantity"]) == ("3.60", "7")
    assert "rounded down, plus one" in planner.get("/rooms/").text
    assert "Spacing (m)" in admin.get("/history/").text
