"""The list of users, and the pages on which an admin adds and edits them."""

from typing import Any

from axes.utils import reset as lift_lockout
from django import forms
from django.contrib.auth import SESSION_KEY, password_validation
from django.contrib.sessions.models import Session
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from planner.common import history, records
from planner.common.models import Change
from planner.common.views.listing import listing
from planner.common.views.record_pages import RecordPages
from planner.site.models import User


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
        password = self.cleaned_data["new_password"]
        if password:
            # Only to refuse a password that is like the user name.
            named = User(username=self.cleaned_data.get("username", ""))
            password_validation.validate_password(password, named)
        return password

    def save(self, commit: bool = True) -> User:
        password = self.cleaned_data["new_password"]
        if password:
            self.instance.set_password(password)
        return super().save(commit)


class UserForm(AccountForm):
    """An account with its roles, as an admin edits it."""

    field_order = ["username", "new_password"]

    class Meta:
        model = User
        fields = ["username", "is_planner", "is_manager", "is_admin", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)

        if self.instance.pk:
            password = self.fields["new_password"]
            password.required = False
            password.label = gettext("New password")
            password.help_text = gettext("Fill this in to reset the password and lift a lockout.")

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if not (data["is_planner"] or data["is_manager"] or data["is_admin"]):
            raise forms.ValidationError(gettext("Tick at least one role."))

        is_active_admin = data["is_admin"] and data["is_active"]
        active_admins = User.objects.filter(is_admin=True, is_active=True)
        if not is_active_admin and not active_admins.exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(gettext("The factory needs one admin who may sign in."))


def save_user(admin: User, form: UserForm, before: history.Facts | None) -> User:
    """Save the user. Resetting a password also lifts a lockout, and goes into the history."""
    user = records.save(admin, form, before)

    if before and form.cleaned_data["new_password"]:
        lift_lockout(username=user.username)
        history.log(admin, user, Change.Action.EDITED, None, {gettext_noop("New password"): "✓"})
    if before and "is_active" in form.changed_data:
        _end_sign_ins(user)
    return user


def _end_sign_ins(user: User) -> None:
    """Django only ignores those of a user who is switched off, so they would work again later."""
    for session in Session.objects.all():
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()


user_pages = RecordPages("user", UserForm, "users", _("New user"), save_user, removable=False)


def users(request: HttpRequest) -> HttpResponse:
    page = listing(request, User.objects.all(), search=["username"], sorts={"name": "username"})
    return render(request, "site/users.html", {"page": page})
