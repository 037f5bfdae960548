import re
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from planner.common.dates import day_name
from planner.floor import recording
from planner.floor.sheets.day_sheet import day_sheet
from planner.floor.sheets.pages import WIDTH
from planner.plans import layouts
from planner.plant.models import Downtime, Form, Holiday
from tests import factory
from tests.downloads import PORTUGUESE, fetch, pages


def sheet(client, plan, offset=0, **options):
    return pages(fetch(client, "floor:plan-sheet", plan.pk, factory.day(offset), **options))


def floor_sheet(client, offset=0):
    return " ".join(pages(fetch(client, "floor:sheet", factory.day(offset))))


def separators(text):
    return re.findall(r"☐ (\d+[.,]\d+)", text)


def test_a_pour_has_its_beams_their_owner_and_each_separator(manager, small_plan):
    (page,) = sheet(manager, small_plan)
    assert f"F1 TR 08645 · 3 beams in 11.95 m · Can leave {day_name(factory.day(2))}" in page
    assert "1–3 3 × 2.35 1041 · Obra São João Hall" in page
    assert "0.01 m thick" in page
    assert separators(page) == ["2.35", "4.71", "7.07"]
    assert "☐ Cast ☐ Stripped" in page


def test_materials_and_trusses_are_those_of_the_day(manager, small_plan):
    (page,) = sheet(manager, small_plan)
    assert "☐ Concrete: 0.025 m³" in page  # 7.05 m at 3.6 L
    assert "☐ Truss iron: 5.788 kg" in page
    assert "Truss cutting list: TR 08645 ☐ 3 × 2.35 m" in page


def test_the_form_is_drawn_to_scale(manager, small_plan):
    response = fetch(manager, "floor:plan-sheet", small_plan.pk, factory.day(0))
    drawn = PdfReader(BytesIO(response.content)).pages[0].get_contents().operations
    boxes = [list(map(float, numbers)) for numbers, operator in drawn if operator == b"re"]
    # The two separators, then the unused end.
    spans = [(x, x + width) for x, _, width, _ in boxes[-3:]]
    in_mm = [tuple(round(11_950 * x / WIDTH) for x in span) for span in spans]
    assert in_mm == [(2350, 2360), (4710, 4720), (7070, 11_950)]


def test_only_the_schedule_goes_without_a_warning(manager, small_plan):
    assert "Not the schedule: this is a draft" in sheet(manager, small_plan)[0]
    factory.released(small_plan)
    assert "Not the schedule" not in sheet(manager, small_plan)[0] + floor_sheet(manager)
    factory.released()
    assert "Not the schedule: it has been replaced" in sheet(manager, small_plan)[0]


def test_what_is_recorded_as_cast_is_ticked(manager, small_plan):
    factory.released(small_plan)
    recording.cast_day(None, factory.day(0))
    assert "☑ Cast ☐ Stripped" in floor_sheet(manager)


def test_a_day_without_pours_says_what_the_forms_are_doing(manager, small_plan):
    (page,) = sheet(manager, small_plan, 1)
    assert "No pour starts on this day." in page
    assert f"Curing until {day_name(factory.day(1))} F1 Empty F2" in page
    assert "☐" not in page


def test_the_floor_sheet_leaves_out_a_form_that_broke_after_the_release(manager, small_plan):
    factory.released(small_plan)
    today = factory.day(0)
    Downtime.objects.create(form=Form.objects.get(name="F1"), first_day=today, last_day=today)
    text = floor_sheet(manager)
    assert "Down F1" in text
    assert not separators(text)


def test_a_closed_day_needs_no_schedule(manager):
    Holiday.objects.create(name="Off", first_day=factory.day(0), last_day=factory.day(0))
    assert "The factory is closed on this day." in floor_sheet(manager)


@pytest.mark.parametrize(("length_mm", "beams"), [(1490, 40), (50, 1199)])
def test_a_60_m_form_lists_every_separator(manager, length_mm, beams):
    factory.section()
    factory.forms(1, length_mm=60_000)
    factory.order({length_mm: beams})
    printed = sheet(manager, factory.plan())
    ends = [f"{length_mm * number / 1000:.2f}" for number in range(1, beams + 1)]
    assert separators(" ".join(printed)) == ends
    assert all("F1 TR 08645" in page for page in printed if separators(page))


def test_every_page_is_numbered_and_warned_and_no_form_is_split(manager):
    factory.section()
    forms = factory.forms(86)
    factory.order({5900: 2 * 86})
    printed = sheet(manager, factory.plan())
    for number, page in enumerate(printed, start=1):
        assert f"Page {number} of {len(printed)}" in page
        assert "Not the schedule" in page
        assert len(separators(page)) == 2 * page.count("☐ Cast")
    assert re.findall(r"(F\d+) TR", " ".join(printed)) == [form.name for form in forms]


def test_the_longest_names_are_printed_whole(manager):
    factory.section("W" * 100)
    Form.objects.create(name="Ж" * 100, length_mm=12_000)
    factory.order({2350: 1}, number="Ñ" * 40, section="W" * 100, customer="Ő" * 100, mark="Ł" * 100)
    text = " ".join(sheet(manager, factory.plan()))
    assert [text.count(letter) for letter in "ЖÑŐŁ"] == [100, 40, 100, 100]


def test_names_stay_text(manager, hostile_plan):
    name = " ".join(hostile_plan.name.split())
    (page,) = sheet(manager, hostile_plan)
    assert f"{name} {name} · 1 beam" in page
    assert f"{name} · {name} {name} ☐ 2.35" in page


def test_numbers_and_dates_follow_the_language(manager, small_plan):
    (page,) = sheet(manager, small_plan, headers=PORTUGUESE)
    assert separators(page) == ["2,35", "4,71", "7,07"]
    assert "0,025 m³" in page
    with translation.override("pt-br"):
        assert day_name(factory.day(0), year=True) in page


def test_sheets_printed_at_once_each_get_a_whole_font(small_plan):
    day = layouts.day_of_plan(small_plan, factory.day(0))

    def fonts(_):
        page = PdfReader(BytesIO(day_sheet(day, small_plan, "Łódź"))).pages[0]
        used = [font.get_object() for font in page["/Resources"]["/Font"].values()]
        return [f["/FontDescriptor"]["/FontFile2"].get_data() for f in used if "/Widths" in f]

    alone = fonts(None)
    assert len(alone) == 2
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(fonts, range(16))) == [alone] * 16


@pytest.mark.parametrize("route", ["sheet", "labels"])
def test_a_day_outside_the_plan_is_not_found(manager, small_plan, route):
    url = reverse(f"floor:plan-{route}", args=[small_plan.pk, factory.day(30)])
    assert manager.get(url).status_code == 404
