from importlib.resources import files

import plotly.graph_objects as go
from django.conf import settings

from orders.models import Section
from planner.plans import layouts
from planner.plans.charts.day import day_chart
from planner.plans.charts.gantt import gantt_chart
from planner.plans.charts.loss import loss_chart
from planner.plans.colours import ColourBy, Palette
from tests import factory


def traces(chart):
    go.Figure(chart)  # raises on anything that Plotly does not know
    return {trace["name"]: trace for trace in chart["data"]}


def test_beams_lie_to_scale_with_their_gaps_and_the_rest_is_loss(plant):
    Section.objects.update(gap_mm=100)
    factory.order({3000: 3}, mark="Hall")
    plan = factory.plan()
    day = layouts.day_of_plan(plan, factory.day(0))
    drawn = traces(day_chart(day))
    beams = drawn["Beams"]
    assert (beams["base"], beams["x"], beams["text"]) == ([0, 3.1, 6.2], [3] * 3, ["3.00"] * 3)
    assert "Hall" in beams["hovertext"][0]
    assert sorted(drawn["Loss"]["x"]) == [2.75, 11.95]
    assert traces(day_chart(day, Palette(plan, ColourBy.ORDER)))["Beams"]["text"] == ["1"] * 3


def test_a_pour_spans_its_curing_days(plant):
    Section.objects.update(cure_days=3)
    factory.order({3000: 1})
    plan = factory.plan()
    assert [round(days) for days in traces(gantt_chart(plan))[factory.SECTION]["x"]] == [3]
    assert "Still curing" in traces(day_chart(layouts.day_of_plan(plan, factory.day(1))))


def test_loss_is_drawn_against_its_limits(plant):
    factory.order({11_000: 4})
    drawn = traces(loss_chart(factory.plan(max_loss_mm=[None, 2500])))
    assert drawn["Loss"]["y"] == [1.9, 1.9]
    assert (drawn["Limit"]["x"], drawn["Limit"]["y"]) == ([1], [2.5])


def test_the_browser_bundle_matches_the_python_package():
    def version(script):
        return script.read_text()[:200].split(" v")[1].split()[0]

    ours = settings.STATICFILES_DIRS[0] / "vendor/plotly/plotly-basic.min.js"
    assert version(ours) == version(files("plotly") / "package_data/plotly.min.js")
