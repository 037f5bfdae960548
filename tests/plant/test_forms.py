from planner.common import history
from planner.plant.inventory import longest_beams
from planner.plant.models import Form
from tests import factory

FIELDS = {"name": "F1", "length_mm": "12,00", "residual_mm": "0.05", "active": "on"}


def test_six_like_this_are_numbered_past_the_names_in_use(admin):
    section = factory.section()
    Form.objects.create(name="f3", length_mm=6000)
    admin.post("/forms/new/", FIELDS | {"how_many": 6, "sections": [section.pk]})
    added = Form.objects.exclude(name="f3")
    assert [form.name for form in added] == ["F1", "F2", "F4", "F5", "F6", "F7"]
    assert {(form.capacity_mm, form.sections.get()) for form in added} == {(11_950, section)}


def test_more_like_an_existing_form_starts_from_it(admin, plant):
    page = admin.get(f"/forms/{Form.objects.first().pk}/more/")
    assert 'value="F3"' in page.text
    assert 'value="12.00"' in page.text


def test_a_form_needs_room_for_beams(admin):
    page = admin.post("/forms/new/", FIELDS | {"residual_mm": "12"})
    assert "must be shorter than the form" in page.text
    assert not Form.objects.exists()


def test_a_mistyped_length_is_named_alone(admin):
    page = admin.post("/forms/new/", FIELDS | {"length_mm": "twelve"})
    assert list(page.context["form"].errors) == ["length_mm"]


def test_the_history_names_who_changed_a_form(admin, plant):
    form = Form.objects.first()
    admin.post(f"/forms/{form.pk}/", FIELDS | {"length_mm": "11.5"})
    change = history.changes_to(form).get()
    assert (change.user, change.details) == (admin.user, [["Length (m)", "12.00", "11.50"]])


def test_only_active_forms_that_accept_a_section_count_for_it(plant):
    other = factory.section("PT13")
    (bed,) = factory.forms(1, 60_000)
    bed.sections.add(other)
    assert longest_beams() == {"PT13": 59_950, "TR 08645": 11_950}
    Form.objects.update(active=False)
    assert longest_beams() == {"PT13": 0, "TR 08645": 0}


def test_a_form_in_a_plan_is_archived_not_deleted(admin, plant):
    factory.order({2000: 1})
    factory.queued()
    admin.post(f"/forms/{Form.objects.first().pk}/remove/")
    assert [form.archived for form in Form.objects.all()] == [True, False]
