"""Every address of a release keeps answering, by a redirect if need be."""

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pages(release, tmp_path_factory):
    """Where each address leads now, for a user with every role."""
    data_dir = tmp_path_factory.mktemp("released")
    release.migrate_database(data_dir)
    return release.visit(data_dir, ["pages"])["pages"]


def test_each_address_answers_as_it_did(release, pages):
    changed = {}
    for path, released in release.gave("pages").items():
        # An address that took only a button's POST may have gained a page.
        if pages[path]["status"] not in (released["status"], 200):
            changed[path] = pages[path]["status"]
        elif pages[path]["asks_to_sign_in"] and not released["asks_to_sign_in"]:
            changed[path] = "asks to sign in"

    assert changed == {}


def test_a_bookmark_leads_to_the_same_order_plan_or_delivery(release, pages):
    for path, released in release.gave("pages").items():
        missing = [name for name in released["holds"] if name not in pages[path]["text"]]
        assert missing == [], path
