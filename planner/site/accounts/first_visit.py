"""The link that creates the first admin, and with it the factory."""

import subprocess

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from planner.common.lock import factory_lock
from planner.plant.forms import time_zones
from planner.plant.models import Factory
from planner.site import environment
from planner.site.accounts.users import AccountForm
from planner.site.examples import case_study
from planner.site.models import User

MONDAY_TO_FRIDAY = [0, 1, 2, 3, 4]


def link() -> str | None:
    """The path to print at start. It works only once, because users are never deleted."""
    if User.objects.exists():
        return None
    return reverse("first-visit", args=[_token()])


def _token() -> str:
    return salted_hmac("castplan.first-visit", "", algorithm="sha256").hexdigest()[:32]


class FirstVisitForm(AccountForm):
    time_zone = forms.ChoiceField(
        label=_("The factory's time zone"),
        choices=time_zones,
        initial="UTC",
        widget=forms.Select({"data-guess-time-zone": ""}),
    )
    contents = forms.ChoiceField(
        label=_("Start with"),
        widget=forms.RadioSelect,
        help_text=_("The made-up factory takes about ten seconds to set up."),
        initial="case-study",
        choices=[
            ("case-study", _("The paper's case study: 7 forms and one order of 257 beams")),
            ("made-up", _("A larger, made-up factory with customers, due dates and a schedule")),
            ("empty", _("An empty factory")),
        ],
    )


def first_visit(request: HttpRequest, token: str) -> HttpResponse:
    """Create the first admin, load the chosen example and sign the admin in."""
    form = FirstVisitForm(request.POST or None)

    with factory_lock():
        if User.objects.exists() or not constant_time_compare(token, _token()):
            return redirect("floor:today")
        if not form.is_valid():
            return render(request, "site/first_visit.html", {"form": form})
        user = _create_admin_and_factory(form)

    example = form.cleaned_data["contents"]
    if example != "empty":
        _load_example(request, example)

    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("floor:today")


def _create_admin_and_factory(form: FirstVisitForm) -> User:
    form.instance.is_planner = True
    form.instance.is_manager = True
    form.instance.is_admin = True
    user = form.save()

    settings = {"time_zone": form.cleaned_data["time_zone"], "workdays": MONDAY_TO_FRIDAY}
    Factory.objects.update_or_create(pk=1, defaults=settings)
    return user


def _load_example(request: HttpRequest, name: str) -> None:
    if name == "case-study":
        case_study.load()
        return

    # The made-up factory's weeks of history need the solver, which stays out of the web process.
    command = environment.command("example", name, "--language", get_language() or "en")
    finished = subprocess.run(**command)
    if finished.returncode != 0:
        messages.error(request, _("The example could not be loaded. The server's log says why."))
