from datetime import timedelta

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from orders.book import open_orders
from orders.models import Order
from planner.floor import order_panels, reports
from planner.floor.steel_report import steel_use
from planner.plans.models import CuttingPlan, Plan
from planner.plant.models import Factory, Form
from planner.production.models import Casting
from planner.site.accounts import first_visit
from planner.site.models import User
from tests import factory

NEW_PASSWORD = "a cured joist 7"
FIRST_ADMIN = {"username": "Office", "new_password": NEW_PASSWORD, "time_zone": "America/Fortaleza"}


def sign_in(name, password=factory.PASSWORD):
    return Client().post("/login/", {"username": name, "password": password}).status_code


def lock_out(name):
    return [sign_in(name, "wrong") for _ in range(5)]


@pytest.mark.parametrize(("contents", "forms"), [("empty", 0), ("case-study", 7)])
def test_the_link_creates_one_admin_and_then_is_spent(db, client, contents, forms):
    link = first_visit.link()
    assert client.post(link, FIRST_ADMIN | {"contents": contents}, follow=True).context["user"]
    assert User.objects.get().roles == {"planner", "manager", "admin"}
    assert (Form.objects.count(), Factory.get().time_zone) == (forms, "America/Fortaleza")

    Client().post(link, FIRST_ADMIN | {"username": "second", "contents": "empty"})
    assert (User.objects.count(), first_visit.link()) == (1, None)


def test_a_guessed_link_or_a_weak_password_creates_nobody(db, client):
    client.post("/welcome/guess/", FIRST_ADMIN | {"contents": "empty"})
    weak = FIRST_ADMIN | {"contents": "empty", "new_password": "password"}
    assert "too common" in client.post(first_visit.link(), weak).text
    assert not User.objects.exists()


def test_the_user_name_may_be_typed_in_any_case(planner):
    assert sign_in("Planner") == 302


def test_five_wrong_passwords_lock_one_name_for_a_while(planner, manager):
    assert lock_out("planner") == [200, 200, 200, 200, 429]
    assert (sign_in("planner"), sign_in("PLANNER"), sign_in("manager")) == (429, 429, 302)
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert sign_in("planner") == 302


def test_an_admins_reset_lifts_the_lockout_and_ends_old_sessions(admin, planner):
    lock_out("planner")
    fields = {"username": "planner", "is_planner": "on", "is_active": "on"}
    admin.post(f"/users/{planner.user.pk}/", fields | {"new_password": NEW_PASSWORD})
    assert sign_in("planner", NEW_PASSWORD) == 302
    assert planner.get("/").status_code == 302
    assert "md5" not in admin.get("/history/").text


def test_anyone_can_change_their_own_password(manager):
    new = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    manager.post("/password/", new | {"old_password": factory.PASSWORD})
    assert (sign_in("manager"), sign_in("manager", NEW_PASSWORD)) == (200, 302)


def test_the_last_admin_cannot_step_down(admin):
    fields = {"username": "admin", "is_planner": "on", "is_active": "on"}
    assert "needs one admin" in admin.post(f"/users/{admin.user.pk}/", fields).text
    assert User.objects.get().is_admin


@pytest.mark.slow
def test_the_made_up_factory_has_something_on_every_page(db):
    call_command("example", "made-up")
    total = reports.report(factory.day(-30), factory.day(0)).total
    assert min(total.used_days, total.produced, total.scrapped, total.on_time) > 0
    assert Plan.schedule().pours.exists()
    assert Casting.objects.filter(as_planned=False).count() == 1
    assert not open_orders().filter(due_date__lt=factory.day(0)).exists()
    assert order_panels.panels_of_today().unplanned
    assert len(steel_use(factory.day(-30), factory.day(0))) >= 4
    assert CuttingPlan.objects.filter(date=factory.day(0), state="done").exists()
    assert Order.objects.filter(status="enquiry").exists()
    with pytest.raises(CommandError, match="not empty"):
        call_command("example", "case-study")


def test_old_sign_ins_stay_ended_when_a_user_is_switched_off_and_on_again(admin, planner, manager):
    address = f"/users/{planner.user.pk}/"
    fields = {"username": "planner", "is_planner": "on"}
    admin.post(address, fields)
    admin.post(address, fields | {"is_active": "on"})

    assert planner.get("/").status_code == 302
    assert (manager.get("/").status_code, sign_in("planner")) == (200, 302)


def test_a_new_role_ends_no_sign_in(admin, planner):
    fields = {"username": "planner", "is_manager": "on", "is_active": "on"}
    admin.post(f"/users/{planner.user.pk}/", fields)
    assert planner.get("/history/").status_code == 200
