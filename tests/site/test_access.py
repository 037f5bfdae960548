"""Walks every route and method as each role and as a stranger."""

import pytest
from django.db import transaction
from django.test import Client

from planner.site.web.access import RULES
from tests.conftest import signed_in
from tests.site.routes import busy_factory, patterns

METHODS = ["get", "head", "post", "put", "patch", "delete", "options"]
PUBLIC = {"healthz", "login", "logout", "language", "first-visit"}


def may_write(route, address):
    """Stated a second time, by address, so that a slip in the table of rules shows."""
    if route in ("floor:sheet", "floor:labels", "floor:steel-sheet", "plans:steel"):
        return {"planner", "manager", "admin"}
    if route in ("plans:release", "floor:pour-scrap", "orders:deliver"):
        return {"manager"}
    if address.startswith(("/stock/", "/deliveries/", "/floor/", "/castings/")):
        return {"manager"}
    if address.startswith(("/orders/", "/customers/", "/plans/", "/pours/")):
        return {"planner"}
    if address.startswith("/beam-types/"):
        return {"planner", "admin"}
    return {"planner", "manager", "admin"} if route == "password" else {"admin"}


def attempt(client, method, address):
    with transaction.atomic():
        response = getattr(client, method)(address)
        transaction.set_rollback(True)
    return response


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert {route for route, _ in patterns()} == set(RULES)


def test_a_route_without_a_rule_is_closed(admin, monkeypatch):
    monkeypatch.delitem(RULES, "plant:forms")
    assert admin.get("/forms/").status_code == 403


@pytest.mark.sweep
def test_a_stranger_is_sent_to_sign_in(db):
    for route, address in busy_factory().items():
        for method in METHODS:
            response = attempt(Client(), method, address)
            if route in PUBLIC:
                assert response.status_code in (200, 302, 405, 503), (route, method)
            else:
                assert response.get("Location", "").startswith("/login/"), (route, method)


@pytest.mark.sweep
@pytest.mark.parametrize("role", ["planner", "manager", "admin"])
def test_each_role_reaches_its_own_routes_and_no_others(db, role):
    client = signed_in(role, **{f"is_{role}": True})
    for route, address in busy_factory().items():
        if route in PUBLIC:
            continue
        writes = RULES[route].writes
        private = route in ("users", "history") and role == "planner"
        allowed = role in may_write(route, address) if writes else not private
        for method in METHODS:
            status = attempt(client, method, address).status_code
            if not allowed:
                assert status == 403, (route, method)
            elif method in ("get", "head"):
                assert status in ((200, 302, 405) if writes else (200, 302)), (route, method)
            elif method == "post" and writes:
                assert status in (200, 302, 400), (route, method)
            else:
                assert status == 405, (route, method)


def test_a_post_from_another_site_is_refused_on_the_products_own_page(admin):
    admin.handler.enforce_csrf_checks = True
    page = admin.post("/forms/new/")
    assert (page.status_code, "This page has expired" in page.text) == (403, True)


def test_pages_carry_a_content_security_policy(admin):
    policy = admin.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "script-src" not in policy
