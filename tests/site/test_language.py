import gettext
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

from tests import factory, needs
from tests.operations.running import ROOT, environment

FOLDER = Path("planner/site/locale/pt_BR/LC_MESSAGES")


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(ROOT / FOLDER / "django.po")


def test_every_marked_text_is_in_the_catalogue(catalogue, tmp_path):
    needs.program("xgettext")
    for folder in ("orders", "planner", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    command = [sys.executable, "-m", "planner.site", "makemessages", "-l", "pt_BR", "--no-obsolete"]
    subprocess.run(command, cwd=tmp_path, env=environment(tmp_path / "data"), check=True)
    marked = {entry.msgid_with_context for entry in polib.pofile(tmp_path / FOLDER / "django.po")}
    assert marked ^ {entry.msgid_with_context for entry in catalogue} == set()


def test_every_text_is_translated_with_its_placeholders_and_compiled(catalogue):
    def placeholders(text):
        return set(re.findall(r"%\(\w+\)[sd]|\{\w+\}", text))

    with (ROOT / FOLDER / "django.mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert "model-translated" in catalogue.metadata["Last-Translator"]
    for entry in catalogue:
        assert entry.translated(), entry.msgid
        if entry.msgid_plural:
            pairs = zip(
                (entry.msgid, entry.msgid_plural), entry.msgstr_plural.values(), strict=True
            )
            assert compiled.ngettext(entry.msgid, entry.msgid_plural, 2) == entry.msgstr_plural[1]
        else:
            pairs = [(entry.msgid, entry.msgstr)]
            assert compiled.gettext(entry.msgid_with_context) == entry.msgstr
        for english, portuguese in pairs:
            assert placeholders(english) == placeholders(portuguese), english


def test_pages_and_the_engines_reasons_are_in_portuguese_with_local_numbers(planner, case_study):
    plan, impossible = factory.plan(), factory.plan(horizon_days=7)
    planner.post("/language/", {"language": "pt-br"})
    page = planner.get(plan.get_absolute_url()).text
    for words in ("O melhor possível", "61,17 m", "99,7%", "Concretagens", "traduzido por modelo"):
        assert words in page
    assert "As vigotas não ficam todas prontas" in planner.get(impossible.get_absolute_url()).text
