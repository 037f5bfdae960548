from django.urls import path, register_converter

from planner.plans.views import (
    asking,
    comparing,
    downloads,
    editing,
    floor,
    reading,
    releasing,
    reports,
)
from planner.plans.views.lookup import DateConverter

register_converter(DateConverter, "date")

app_name = "plans"

urlpatterns = [
    path("", floor.today, name="today"),
    path("floor/<date:when>/record/", floor.record, name="record"),
    path("floor/<date:when>/sheet.pdf", downloads.sheet, name="floor-sheet"),
    path("floor/<date:when>/labels.pdf", downloads.labels, name="floor-labels"),
    path("reports/", reports.reports, name="reports"),
    path("orders/<int:pk>/promise/", asking.promise, name="promise"),
    path("plans/", reading.plan_list, name="list"),
    path("plans/new/", asking.new, name="new"),
    path("plans/new/estimate/", asking.estimate_fragment, name="estimate"),
    path("plans/replan/", asking.replan, name="replan"),
    path("plans/revise/", editing.revise, name="revise"),
    path("plans/compare/", comparing.compare, name="compare"),
    path("plans/<int:pk>/", reading.detail, name="detail"),
    path("plans/<int:pk>/progress/", asking.progress, name="progress"),
    path("plans/<int:pk>/stop/", asking.stop, name="stop"),
    path("plans/<int:pk>/retry/", asking.retry, name="retry"),
    path("plans/<int:pk>/solve-again/", asking.solve_again, name="solve-again"),
    path("plans/<int:pk>/adopt/", asking.adopt, name="adopt"),
    path("plans/<int:pk>/delete/", asking.delete, name="delete"),
    path("plans/<int:pk>/orders/", reading.orders, name="orders"),
    path("plans/<int:pk>/loss/", reading.losses, name="losses"),
    path("plans/<int:pk>/materials/", reading.materials, name="materials"),
    path("plans/<int:pk>/changes/", releasing.changes, name="changes"),
    path("plans/<int:pk>/review/", releasing.review, name="review"),
    path("plans/<int:pk>/release/", releasing.release_plan, name="release"),
    path("plans/<int:pk>/download/<slug:kind>/", downloads.download, name="download"),
    path("plans/<int:pk>/days/", reading.first_day, name="days"),
    path("plans/<int:pk>/days/<date:when>/", reading.day, name="day"),
    path("plans/<int:pk>/days/<date:when>/pin/", editing.pin, name="pin"),
    path("plans/<int:pk>/days/<date:when>/sheet.pdf", downloads.sheet, name="sheet"),
    path("plans/<int:pk>/days/<date:when>/labels.pdf", downloads.labels, name="labels"),
    path("pours/<int:pk>/", editing.pour_page, name="pour"),
    path("pours/<int:pk>/scrap/", floor.scrap, name="scrap"),
]
