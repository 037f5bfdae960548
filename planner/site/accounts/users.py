"""Signing in, passwords and the admin's list of users."""

from typing import Any

from axes.utils import reset as lift_lockout
from django import forms
from django.contrib import messages
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from planner.common import history, records
from planner.common.models import Change
from planner.common.views.listing import listing
from planner.common.views.record_pages import RecordPages
from planner.site.models import User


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
        return super().get_context_data(no_users=not User.objects.exists(), **context)


class ChangePassword(PasswordChangeView):
    template_name = "site/password.html"
    success_url = reverse_lazy("floor:today")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, gettext("Your password is changed."))
        return super().form_valid(form)


class AccountForm(forms.ModelForm):
    """A user name and a password, which is kept as it is when left empty."""

    new_password = forms.CharField(
        label=_("Password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=_("At least 8 characters, and not a common one."),
    )

    class Meta:
        model = User
        fields = ["username"]

    def clean_username(self) -> str:
        # Lower case here and at sign-in, because tablets capitalise the first letter.
        return self.cleaned_data["username"].lower()

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            named = User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password

    def save(self, commit: bool = True) -> User:
        if password := self.cleaned_data["new_password"]:
            self.instance.set_password(password)
        return super().save(commit)


class UserForm(AccountForm):
    field_order = ["username", "new_password"]

    class Meta:
        model = User
        fields = ["username", "is_planner", "is_manager", "is_admin", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            password = self.fields["new_password"]
            password.required, password.label = False, gettext("New password")
            password.help_text = gettext("Fill this in to reset the password and lift a lockout.")

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if not (data["is_planner"] or data["is_manager"] or data["is_admin"]):
            raise forms.ValidationError(gettext("Tick at least one role."))
        others = User.objects.filter(is_admin=True, is_active=True).exclude(pk=self.instance.pk)
        if not (data["is_admin"] and data["is_active"]) and not others.exists():
            raise forms.ValidationError(gettext("The factory needs one admin who may sign in."))


def save_user(admin: User, form: UserForm, before: history.Facts | None) -> User:
    user = records.save(admin, form, before)
    if before and form.cleaned_data["new_password"]:
        lift_lockout(username=user.username)
        history.log(admin, user, Change.Action.EDITED, None, {gettext_noop("New password"): "✓"})
    return user


user_pages = RecordPages("user", UserForm, "users", _("New user"), save_user, removable=False)


def users(request: HttpRequest) -> HttpResponse:
    page = listing(request, User.objects.all(), search=["username"], sorts={"name": "username"})
    return render(request, "site/users.html", {"page": page})
