from django.urls import path

from planner.floor.views import reports, sheets, today

app_name = "floor"

urlpatterns = [
    path("", today.today, name="today"),
    path("floor/<date:when>/record/", today.record, name="record"),
    path("floor/<date:when>/sheet.pdf", sheets.sheet, name="sheet"),
    path("floor/<date:when>/labels.pdf", sheets.labels, name="labels"),
    path("plans/<int:pk>/days/<date:when>/sheet.pdf", sheets.sheet, name="plan-sheet"),
    path("plans/<int:pk>/days/<date:when>/labels.pdf", sheets.labels, name="plan-labels"),
    path("pours/<int:pk>/scrap/", today.scrap, name="scrap"),
    path("reports/", reports.report_page, name="reports"),
]
