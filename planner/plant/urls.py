from django.urls import path

from planner.plant import views

app_name = "plant"

urlpatterns = [
    path("forms/", views.form_list, name="forms"),
    path("forms/<int:pk>/more/", views.more_like, name="form-more"),
    *views.form_pages.urls("forms"),
    path("calendar/", views.calendar_page, name="calendar"),
    path("calendar/settings/", views.settings, name="settings"),
    *views.holiday_pages.urls("calendar/holidays"),
    *views.workday_pages.urls("calendar/workdays"),
    *views.downtime_pages.urls("calendar/downtime"),
    path("limits/", views.limits, name="limits"),
    *views.limit_pages.urls("limits"),
    *views.limit_date_pages.urls("limits/dates"),
]
