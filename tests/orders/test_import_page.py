import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation

from orders import book
from orders.importing.blank_workbook import template_workbook
from orders.models import Order, Section
from tests.orders.importing.samples import HEADER, lines_of, workbook

pytestmark = pytest.mark.usefixtures("plant")

ORDERS = HEADER + "7,<b>A</b>,2027-01-22,tr08645,2.35,4,\n8,B,,H12,3,1,\n"


def send(client, content, name="orders.csv", **answers):
    """The preview, or with `answers` the request that the planner makes from it."""
    data = content.encode() if isinstance(content, str) else content

    def post(**fields):
        return client.post(
            reverse("orders:import"), {"file": SimpleUploadedFile(name, data), **fields}
        )

    preview = post()
    return post(**{"about": preview.context["about"], **answers}) if answers else preview


def causes(response):
    return [problem.asks or problem.cause for problem in response.context["problems"]]


def test_the_preview_saves_nothing_and_names_new_sections(planner):
    response = send(planner, ORDERS)
    assert (causes(response), response.context["new_sections"]) == ([], ["H12"])
    assert "&lt;b&gt;A" in response.text
    assert (Order.objects.count(), Section.objects.count()) == (0, 1)


def test_the_preview_flags_a_beam_that_fits_no_form(planner):
    assert "fits no form" not in send(planner, ORDERS).text
    assert "TR 08645 × 12.00 m fits no form" in send(planner, ORDERS.replace("2.35", "12")).text


def test_a_double_click_imports_once_and_a_second_import_is_caught(planner):
    for _ in range(2):
        done = send(planner, ORDERS, confirm="yes", csrfmiddlewaretoken="one page")
        assert done["HX-Redirect"] == reverse("orders:list")
    again = send(planner, ORDERS, confirm="yes", csrfmiddlewaretoken="another page")
    assert "order 7 already exists. Was this file imported before?" in again.text
    assert (Order.objects.count(), Section.objects.count()) == (2, 2)


def test_the_planner_corrects_and_supplies(planner):
    content = workbook(A=[["Due", "Size of it", "Qty"], ["03/02/2027", 950, 4]])
    preview = send(planner, content)
    assert "columns" in causes(preview)
    key = preview.context["column_maps"][0].column_map.key
    columns = {f"column-{key}-{name}": n for n, name in enumerate(["due", "length", "quantity"])}
    assert set(causes(send(planner, content, confirm="yes", **columns))) == {
        *("customer", "section", "unit", "dates")
    }

    answers = {"unit": "cm", "dates": "dmy", "customer": "A", "section": "TR 08645", **columns}
    send(planner, content, confirm="yes", **answers)
    draft = book.draft_of(Order.objects.get())
    assert (str(draft.due_date), draft.lines) == (
        "2027-02-03",
        [book.LineDraft("TR 08645", 9500, 4)],
    )

    assert causes(send(planner, content, confirm="yes", **answers)) == ["again"]
    send(planner, content, confirm="yes", again="on", **answers)
    assert Order.objects.count() == 2


def test_the_preview_offers_a_way_past_a_shared_number_and_a_wrong_total(planner):
    content = ORDERS.replace("\n8,", "\n7,") + "Total,,,,,9,\n"
    assert [field.name for field in send(planner, content).context["answers"]] == [
        "order_prefix",
        "checked",
    ]
    send(planner, content, confirm="yes", order_prefix="{customer}-", checked="on")
    assert Order.objects.get(customer__name="B").number == "B-7"


def test_answers_about_one_file_are_not_applied_to_another(planner):
    about = send(planner, ORDERS).context["about"]
    other = send(planner, "length,qty\n950,4", "other.csv", about=about, unit="cm")
    assert "unit" in causes(other)


def test_a_file_that_cannot_be_opened(planner):
    assert "not a CSV" in send(planner, b"%PDF-1.7").text


def test_the_template_is_a_download(manager):
    response = manager.get(reverse("orders:import_template"))
    sheet = openpyxl.load_workbook(io.BytesIO(response.getvalue())).active
    assert [cell.value for cell in sheet[1]][4:6] == ["Length (m)", "Quantity"]


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_the_filled_in_template_reads_back(language):
    with translation.override(language):
        filled = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    filled.active.append(["7", "A", "2027-01-22", "S", 2.35, 4, "Hall"])
    content = io.BytesIO()
    filled.save(content)
    [line] = lines_of(content.getvalue(), "order customer due section length_mm quantity mark")
    assert ",".join(map(str, line)) == "7,A,2027-01-22,S,2350,4,Hall"
