"""The pages for signing in and for changing one's own password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planner.site.models import User
from planner.site.web import errors
from planner.site.web.unsent import Unsent


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong."),
    }

    def clean_username(self) -> str:
        return self.cleaned_data["username"].lower()


class SignIn(LoginView):
    template_name = "site/login.html"
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context["unsent"] = self.request.POST.get("unsent")
        return super().get_context_data(no_users=not User.objects.exists(), **context)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        onward = super().form_valid(form)
        if typed := self.request.POST.get("unsent"):
            return errors.signed_in_again(
                self.request, Unsent(onward["Location"], QueryDict(typed))
            )
        return onward


def page_that_keeps(request: HttpRequest, unsent: Unsent) -> HttpResponse:
    """The sign-in page, in answer to a form that was sent after its sign-in had ended."""
    context = {"form": SignInForm(), "next": unsent.address, "unsent": unsent.data.urlencode()}
    return render(request, SignIn.template_name, context)


class ChangePassword(PasswordChangeView):
    template_name = "site/password.html"
    success_url = reverse_lazy("floor:today")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, gettext("Your password is changed."))
        return super().form_valid(form)
