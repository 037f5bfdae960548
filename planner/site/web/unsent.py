"""Keep a posted form that could not be acted on, so that one button sends it again.

The page holds it, and not the server, whose session or disk may be what failed.
"""

from typing import NamedTuple

from django.http import HttpRequest, QueryDict

TOKEN = "csrfmiddlewaretoken"


class Unsent(NamedTuple):
    address: str
    data: QueryDict

    def fields(self) -> list[tuple[str, str]]:
        """Without the token, which a new sign-in makes invalid."""
        pairs = ((name, value) for name, values in self.data.lists() for value in values)
        return [(name, value) for name, value in pairs if name != TOKEN]


def unsent_form(request: HttpRequest) -> Unsent | None:
    """What one of our own pages posted, unless it holds a file or a password."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if request.method != "POST" or not is_ours or request.FILES:
        return None

    unsent = Unsent(request.get_full_path(), request.POST)
    if any(value and "password" in name for name, value in unsent.fields()):
        return None
    return unsent if unsent.fields() else None
