"""Work out a room for the order grid, and keep the settings that this goes by."""

from typing import NamedTuple

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from orders import rooms
from orders.entry import GridRow
from orders.forms import RoomForm, RoomSettingsForm
from orders.models import RoomSettings
from planner.common.views.actions import once
from planner.common.views.record_pages import record_page


class DrawnJoist(NamedTuple):
    """From the corner of the room where its longest joist starts."""

    across_mm: int
    start_mm: int
    end_mm: int


def room(request: HttpRequest) -> HttpResponse:
    """A room's rows for the grid and its card, or else each field's error. Nothing is saved."""
    form = RoomForm(request.GET)
    if not form.is_valid():
        errors = {name: errors[0] for name, errors in form.errors.items()}
        return JsonResponse({"errors": errors})

    typed = rooms.Room(**form.cleaned_data)
    settings = RoomSettings.get()
    lines = rooms.lines_of(typed, settings)
    joists = _drawn_joists(typed, settings)

    card = {
        "room": typed,
        "lines": lines,
        "joists": joists,
        "top_mm": joists[0].start_mm,
        "height_mm": joists[0].end_mm - joists[0].start_mm,
    }
    return JsonResponse(
        {
            "rows": [GridRow.of(line).typed for line in lines],
            "card": render_to_string("orders/room_card.html", card),
        }
    )


def _drawn_joists(room: rooms.Room, settings: RoomSettings) -> list[DrawnJoist]:
    """Each in the middle of an equal strip of the room: a sketch, not a setting-out plan."""
    lengths = rooms.joist_lengths(room, settings)
    start_mm = -settings.bearing_mm

    joists = []
    for place, length_mm in enumerate(lengths):
        across_mm = room.width_mm * (2 * place + 1) // (2 * len(lengths))
        joists.append(DrawnJoist(across_mm, start_mm, start_mm + length_mm))
    return joists


def show_settings(request: HttpRequest) -> HttpResponse:
    return render(request, "orders/room_settings.html", {"settings": RoomSettings.get()})


@once
def edit_settings(request: HttpRequest) -> HttpResponse:
    return record_page(request, RoomSettingsForm, RoomSettings.get(), "orders:room-settings")
