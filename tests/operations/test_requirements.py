"""pyproject.toml declares the dependencies, and the requirements files pin exactly those."""

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.operations.running import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def pins(file):
    """Versions by name, of the packages that this platform installs."""
    lines = (ROOT / file).read_text().splitlines()
    found = (Requirement(line) for line in lines if not line.startswith("#"))
    return {
        pin.name: next(iter(pin.specifier)).version
        for pin in found
        if not pin.marker or pin.marker.evaluate()
    }


def with_their_own(requirements, extras=()):
    for requirement in map(Requirement, requirements):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield requirement
            yield from with_their_own(metadata.requires(requirement.name) or (), requirement.extras)


@pytest.mark.parametrize(
    ("file", "declared"),
    [
        ("requirements.txt", PROJECT["project"]["dependencies"]),
        ("tests/requirements.txt", PROJECT["dependency-groups"]["dev"]),
    ],
    ids=["product", "tests"],
)
def test_the_pins_are_what_is_declared(file, declared):
    pinned, needed = pins(file), list(with_their_own(declared))
    assert {canonicalize_name(each.name) for each in needed} == set(pinned)
    for each in needed:
        assert pinned[canonicalize_name(each.name)] in each.specifier, each


def test_the_two_files_agree():
    product, tests = pins("requirements.txt"), pins("tests/requirements.txt")
    assert product | tests == tests | product
