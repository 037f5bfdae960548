from django.contrib.auth.views import LogoutView
from django.urls import include, path
from django.views.i18n import set_language

from planner.site import accounts, errors, first_visit, health

urlpatterns = [
    path("", include("planner.plans.urls")),
    path("", include("planner.plant.urls")),
    path("", include("orders.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("welcome/<str:token>/", first_visit.first_visit, name="first-visit"),
    path("login/", accounts.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", accounts.ChangePassword.as_view(), name="password"),
    path("language/", set_language, name="language"),
    path("users/", accounts.users, name="users"),
    *accounts.user_pages.urls("users"),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler500 = errors.server_error
