"""Every route: the apps' own, and those of the site."""

from django.contrib.auth.views import LogoutView
from django.urls import include, path, register_converter
from django.views.i18n import set_language

import orders.urls
from planner.common.views.addresses import DateConverter
from planner.floor.views.order_list import order_list
from planner.site.accounts import first_visit, sign_in, users
from planner.site.web import errors, health, history

register_converter(DateConverter, "date")

# The list of orders shows what only the floor knows, so its view lives in that layer.
order_routes = [path("orders/", order_list, name="list"), *orders.urls.urlpatterns]

urlpatterns = [
    path("", include("planner.floor.urls")),
    path("", include("planner.plans.urls")),
    path("", include("planner.plant.urls")),
    path("", include((order_routes, "orders"))),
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
