"""Every route: the apps' own, and those of the site."""

from django.contrib.auth.views import LogoutView
from django.urls import include, path, register_converter
from django.views.i18n import set_language

from planner.common.views.addresses import DateConverter
from planner.site.accounts import first_visit, sign_in, users
from planner.site.web import errors, health, history

register_converter(DateConverter, "date")

urlpatterns = [
    path("", include("planner.floor.urls")),
    path("", include("planner.plans.urls")),
    path("", include("planner.plant.urls")),
    path("", include("planner.floor.order_pages.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("welcome/<str:token>/", first_visit.first_visit, name="first-visit"),
    path("login/", sign_in.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", sign_in.ChangePassword.as_view(), name="password"),
    path("language/", set_language, name="language"),
    path("history/", history.changes, name="history"),
    path("users/", users.users, name="users"),
    *users.user_pages.urls("users"),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error
