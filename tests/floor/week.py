"""One week on the floor, worked through the pages."""

from datetime import date, timedelta

from planner.floor import order_state
from planner.plans.models import Plan
from planner.plant.models import Form
from tests import factory
from tests.html_forms import post_forms

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY, NEXT_MONDAY = (
    date(2027, 1, 11) + timedelta(offset) for offset in range(8)
)


def form(name):
    return Form.objects.get(name=name)


def pour(name, day, plan=None):
    return (plan or Plan.schedule()).pours.get(form__name=name, date=day)


def press(client, button, value="", day=None):
    """A button on Today, or on that day's page."""
    return client.post(f"/floor/{day or factory.day(0)}/record/", {button: value})


def answer(client, question, button):
    """Press `before_count` or `after_count` on the page that asks which came first."""
    (page,) = post_forms(question.text)
    (pressed,) = [each for each in page.buttons if button in each]
    return client.post(question.wsgi_request.get_full_path(), page.fields | pressed)


def cast_day(client, day=None):
    return press(client, "cast_day", Plan.schedule().pk, day)


def send_casting(client, address, *, counts=None, lengths=None, more=None, **typed):
    """Open a casting's page, change some of it, and save.

    `counts` and `lengths` replace those of the first rows. `more` maps typed lengths to counts.
    """
    page = client.get(address).context["form"]
    rows = [{field.name: field.value() for field in row} for row in page.rows.initial_forms]
    for row, count in zip(rows, counts or [], strict=False):
        row["count"] = count
    for row, length in zip(rows, lengths or [], strict=False):
        row["length_mm"] = length
    shown = len(rows)
    rows += [{"length_mm": length, "count": count} for length, count in (more or {}).items()]

    data = {field.name: field.value() for field in page}
    data |= {"beams-TOTAL_FORMS": len(rows), "beams-INITIAL_FORMS": shown}
    for number, row in enumerate(rows):
        data |= {f"beams-{number}-{name}": value for name, value in row.items() if value}
    data |= {f"beams-{number}-count": row["count"] for number, row in enumerate(rows)}
    return client.post(address, data | typed)


def cast_differently(client, planned, **changes):
    return send_casting(client, f"/floor/pours/{planned.pk}/", **changes)


def cast_unplanned(client, name, day, beams):
    return send_casting(client, f"/castings/new/?form={form(name).pk}&date={day}", more=beams)


def correct(client, casting, **changes):
    return send_casting(client, f"/castings/{casting.pk}/", **changes)


def refusal(response):
    assert response.status_code == 200
    return " ".join(response.context["form"].non_field_errors())


def cards(client, day):
    return {card.name: card for card in client.get(f"/?date={day}").context["cards"]}


def deviations(client):
    return client.get("/").context["deviations"]


def alerts(client):
    return client.get("/floor/orders/").context["alerts"]


def progress(order):
    """With no pour, planned, cast, ready, delivered."""
    now = order_state.of_order(order).total
    return now.unplanned + now.covered, now.planned, now.cast, now.ready, now.delivered
