"""The forms of a page, with what a browser would send from each."""

from collections import defaultdict
from dataclasses import dataclass, field
from html.parser import HTMLParser


@dataclass
class PostForm:
    action: str  # empty for the page's own address
    fields: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    visible: list[str] = field(default_factory=list)  # the fields that a person can change
    buttons: list[dict[str, str]] = field(default_factory=list)  # what each adds to the fields


def post_forms(page: str) -> list[PostForm]:
    """Those in the page's <main>."""
    reader = _Reader()
    reader.feed(page[max(page.find("<main"), 0) :])
    return reader.forms


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.forms: list[PostForm] = []
        self._form: PostForm | None = None
        self._in_template = False
        self._name = ""  # of the latest field
        self._has_option = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "template":
            self._in_template = True
        elif tag == "form" and given.get("method") == "post":
            self._form = PostForm(given.get("action", ""))
            self.forms.append(self._form)
        elif self._form and not self._in_template and "disabled" not in given:
            self._read_control(self._form, tag, given)

    def _read_control(self, form: PostForm, tag: str, given: dict[str, str]) -> None:
        kind = given.get("type")
        if tag == "button" and kind != "button" and "form" not in given:
            form.buttons.append({given["name"]: given.get("value", "")} if "name" in given else {})
        elif tag == "option" and self._name and (not self._has_option or "selected" in given):
            if self._has_option:
                form.fields[self._name].pop()
            form.fields[self._name].append(given.get("value", ""))
            self._has_option = True
        elif tag in ("input", "select", "textarea") and "name" in given:
            name = given["name"]
            self._name, self._has_option = ("" if tag == "input" else name), False
            if kind != "hidden":
                form.visible.append(name)

            if kind in ("checkbox", "radio"):
                if "checked" in given:
                    form.fields[name].append(given.get("value", "on"))
            elif tag != "select" and kind != "file":
                form.fields[name].append(given.get("value", ""))

    def handle_data(self, data: str) -> None:
        if self._form and self._name and self.lasttag == "textarea":
            self._form.fields[self._name][-1] += data.removeprefix("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("select", "textarea"):
            self._name = ""
        elif tag == "template":
            self._in_template = False
        elif tag == "form":
            self._form = None
