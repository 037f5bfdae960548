"""Two people edit one thing. The second to save is told, and keeps what was typed."""

from dataclasses import replace

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from orders.models import Material, Section
from planner.floor import recording
from planner.plant.models import Form
from planner.production import castings
from planner.production.allocation import Beams
from planner.site.web.access import RULES
from tests import factory
from tests.conftest import signed_in
from tests.html_forms import post_forms
from tests.site.routes import busy_factory

TOLD = "Nothing was saved, and what you typed is still below."

# Forms that add something or start something, and so overwrite nobody's work.
ONLY_ADD = {
    "floor:cast-differently",
    "floor:casting-new",
    "orders:count",
    "orders:count-import",
    "orders:import",
    "orders:new",
    "orders:scrap-free",
    "orders:take-held",
    "password",
    "plans:new",
    "plant:form-more",
}


def everyone(name):
    return signed_in(name, is_planner=True, is_manager=True, is_admin=True)


def opened(client, address):
    """The fields of the page's form, as its button would send them."""
    return post_forms(client.get(address).text)[0].fields


def forms_to_fill_in(client, addresses):
    for route, address in addresses.items():
        page = client.get(address)
        is_page = page.status_code == 200 and page["Content-Type"].startswith("text/html")
        if is_page and RULES[route].roles and RULES[route].writes:
            yield from ((route, form) for form in post_forms(page.text) if form.visible)


@pytest.mark.sweep
def test_every_form_that_edits_refuses_a_stale_save_and_then_takes_a_deliberate_one(db):
    client = everyone("everyone")
    addresses = busy_factory()

    guarded = set()
    for route, form in forms_to_fill_in(client, addresses):
        if "seen" not in form.fields:
            assert route in ONLY_ADD or route.endswith("-new"), f"{route} needs refuse_if_stale"
            continue
        guarded.add(route)

        address = form.action or addresses[route]
        with CaptureQueriesContext(connection) as queries:
            refused = client.post(address, form.fields | {"seen": "older-0"})
        assert TOLD in refused.text, route
        assert not [each for each in queries if each["sql"].startswith(("INSERT", "UPDATE"))], route

        (shown_again,) = (each for each in post_forms(refused.text) if "seen" in each.fields)
        new_token = {"csrfmiddlewaretoken": shown_again.fields["csrfmiddlewaretoken"]}
        assert shown_again.fields == form.fields | new_token, route

        with transaction.atomic():
            assert TOLD not in client.post(address, shown_again.fields).text, route
            transaction.set_rollback(True)

    assert guarded >= {route for route in addresses if route.endswith(("edit", "settings"))} - {
        "orders:room-settings"  # which only shows them
    }


def save_another_value(client, address, fields, name):
    """Return whether the field took one."""
    for other in (["2"], ["0.2"], [factory.day(39)], [factory.day(42)], ["on"], []):
        saved = client.post(address, fields | {name: other, "csrfmiddlewaretoken": []})
        if saved.status_code == 302:
            return opened(client, address)[name] != fields.get(name, [])
    return False


@pytest.mark.sweep
def test_a_change_to_any_field_of_a_record_makes_an_open_page_of_it_stale(db):
    """The fingerprint has to cover all that the form can overwrite."""
    ana, bruno = everyone("ana"), everyone("bruno")
    addresses = busy_factory()

    noticed = 0
    for route, form in forms_to_fill_in(ana, addresses):
        for name in set(form.visible) if route.endswith(("edit", "settings")) else ():
            with transaction.atomic():
                if save_another_value(bruno, addresses[route], form.fields, name):
                    assert TOLD in ana.post(addresses[route], form.fields).text, (route, name)
                    noticed += 1
                transaction.set_rollback(True)
    assert noticed > 45


@pytest.fixture
def casting(plant):
    factory.order({4000: 2})
    factory.released()
    recording.cast_day(None, factory.day(0))
    return Form.objects.get(castings__isnull=False).castings.get()


def record_scrap(client, casting, beams):
    address = f"/castings/{casting.pk}/scrap/"
    (form,) = post_forms(client.get(address).text)
    return client.post(address, form.fields | {form.visible[0]: beams})


def test_a_correction_does_not_erase_scrap_that_was_recorded_meanwhile(casting):
    ana, bruno = everyone("ana"), everyone("bruno")
    address = f"/castings/{casting.pk}/"
    typed = opened(ana, address) | {"beams-0-length_mm": ["4,1"]}
    record_scrap(bruno, casting, 1)

    refused = ana.post(address, typed)
    (change,) = refused.context["form"].seen.changes
    assert TOLD in refused.text
    assert (change.user, change.action) == (bruno.user, "scrapped")
    assert casting.batches.get().scrapped == 1

    kept = post_forms(refused.text)[0].fields
    assert kept["beams-0-length_mm"] == ["4,1"]
    ana.post(address, kept | {"beams-0-scrapped": 1})
    assert {batch.beam_type.length_mm for batch in casting.batches.all()} == {4100}
    assert sum(batch.scrapped for batch in casting.batches.all()) == 1


def test_typed_scrap_outlasts_a_correction_of_its_casting(casting):
    ana, bruno = everyone("ana"), everyone("bruno")
    correct = f"/castings/{casting.pk}/"
    (form,) = post_forms(ana.get(f"{correct}scrap/").text)
    bruno.post(correct, opened(bruno, correct) | {"beams-0-count": 1})

    refused = ana.post(f"{correct}scrap/", form.fields | {form.visible[0]: 1})
    assert (TOLD in refused.text, casting.batches.get().scrapped) == (True, 0)
    ana.post(f"{correct}scrap/", post_forms(refused.text)[0].fields)
    assert casting.batches.get().scrapped == 1


def drop_first_row(casting):
    draft = castings.draft_of(casting)
    castings.correct(None, casting, replace(draft, beams=draft.beams[1:]))


@pytest.fixture
def with_stock_row(casting):
    """The order's two beams, and then one of another order's length, for stock."""
    factory.order({3000: 1})
    draft = castings.draft_of(casting)
    beams = [*draft.beams, Beams(3000, 1, for_stock=True)]
    castings.correct(None, casting, replace(draft, beams=beams))
    return casting


def test_typed_scrap_stays_with_its_beams_when_an_earlier_row_is_removed(with_stock_row, manager):
    address = f"/castings/{with_stock_row.pk}/scrap/"
    (form,) = post_forms(manager.get(address).text)
    drop_first_row(with_stock_row)

    refused = manager.post(address, form.fields | {form.visible[1]: 1})
    manager.post(address, post_forms(refused.text)[0].fields)
    assert with_stock_row.batches.get().scrapped == 1


def test_beams_stay_for_stock_when_an_earlier_row_was_removed_meanwhile(with_stock_row, manager):
    address = f"/castings/{with_stock_row.pk}/"
    before = castings.draft_of(with_stock_row).beams
    typed = opened(manager, address)
    drop_first_row(with_stock_row)

    manager.post(address, post_forms(manager.post(address, typed).text)[0].fields)
    assert castings.draft_of(with_stock_row).beams == before


def test_a_correction_of_a_casting_that_was_taken_back_says_so(casting, manager):
    address = f"/castings/{casting.pk}/"
    typed = opened(manager, address)
    castings.remove(None, [casting])
    assert "Someone else deleted it or took it back" in manager.post(address, typed).text


def test_the_notice_names_who_changed_what_since_the_page_was_opened(plant):
    ana, bruno = everyone("ana"), everyone("bruno")
    address = f"/sections/{Section.objects.get().pk}/"
    ana.post(address, opened(ana, address) | {"cure_days": 2})
    typed = opened(ana, address) | {"gap_mm": "0.01"}
    bruno.post(address, opened(bruno, address) | {"cure_days": 3})

    refused = ana.post(address, typed)
    (change,) = refused.context["form"].seen.changes
    assert (change.user, change.details) == (bruno.user, [["Curing days", "2", "3"]])
    assert "bruno" in refused.text.partition(TOLD)[2].partition("</form>")[0]
    assert Section.objects.values_list("cure_days", "gap_mm").get() == (3, 0)


def test_a_change_to_another_record_or_of_the_language_stops_no_save(plant):
    ana, bruno = everyone("ana"), everyone("bruno")
    first, second = (f"/forms/{form.pk}/" for form in Form.objects.all())
    typed = opened(ana, first) | {"name": "North"}
    bruno.post(second, opened(bruno, second) | {"name": "South"})

    ana.post(first, typed, headers={"Accept-Language": "pt-br"})
    assert [form.name for form in Form.objects.all()] == ["North", "South"]


def test_a_double_click_is_not_taken_for_someone_elses_change(admin):
    address = f"/materials/{Material.objects.create(name='Sand', unit='kg').pk}/"
    typed = opened(admin, address) | {"unit": "t"}
    assert [admin.post(address, typed).status_code for _ in range(2)] == [302, 302]
