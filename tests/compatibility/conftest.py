import pytest

from tests.compatibility.release import RELEASES


@pytest.fixture(scope="module", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    """A release's own files stay unedited, so their marks are set here."""
    for test in items:
        if test.path.match("releases/*/test_commands.py"):
            test.add_marker("slow")
