from django.urls import path

from planner.floor.views import buttons, castings, rack, reports, sheets, steel, today

app_name = "floor"

urlpatterns = [
    path("", today.today, name="today"),
    path("floor/orders/", today.order_panels, name="order-panels"),
    path("floor/<date:when>/chart/", today.chart, name="chart"),
    path("floor/<date:when>/record/", buttons.record, name="record"),
    path("floor/<date:when>/sheet.pdf", sheets.sheet, name="sheet"),
    path("floor/<date:when>/labels.pdf", sheets.labels, name="labels"),
    path("floor/<date:when>/steel/", steel.page, name="steel"),
    path("floor/<date:when>/steel/summary/", steel.summary, name="steel-summary"),
    path("floor/<date:when>/steel/record/", steel.record, name="record-steel"),
    path("floor/<date:when>/steel.pdf", sheets.cutters_sheet, name="steel-sheet"),
    path("stock/rack/", rack.rack_page, name="rack"),
    path("stock/rack/<int:pk>/", rack.count, name="rack-count"),
    path("plans/<int:pk>/days/<date:when>/sheet.pdf", sheets.sheet, name="plan-sheet"),
    path("plans/<int:pk>/days/<date:when>/labels.pdf", sheets.labels, name="plan-labels"),
    path("floor/pours/<int:pk>/", castings.cast_differently, name="cast-differently"),
    path("pours/<int:pk>/scrap/", castings.scrap_of_pour, name="pour-scrap"),
    path("castings/new/", castings.new, name="casting-new"),
    path("castings/<int:pk>/", castings.correct, name="casting"),
    path("castings/<int:pk>/scrap/", castings.scrap, name="scrap"),
    path("reports/", reports.report_page, name="reports"),
]
