"""Type a new order, edit a saved one, and paste lines into the grid."""

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from orders import book, entry
from orders.forms import RoomForm
from orders.importing.pasting import GRID, read_pasted
from orders.importing.results import Line
from orders.importing.tables.vocabulary import Field
from orders.importing.values.lengths import Unit
from orders.models import Customer, Order, RoomSettings, Section
from planner.common.lengths import metres
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id
from planner.common.views.stale import refuse_if_stale
from planner.floor import order_actions

MOST_MESSAGES = 10


@once
def new(request: HttpRequest) -> HttpResponse:
    """With ?copy=, the page starts from that order."""
    original = Order.objects.filter(pk=chosen_id(request, "copy") or 0).first()
    if original:
        draft = book.copy_of(original)
    else:
        enquiry = request.GET.get("enquiry") == "1"
        draft = book.OrderDraft(number=book.next_number(), customer="", lines=[], enquiry=enquiry)

    return _order_page(request, None, draft)


@once
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(Order, pk=pk)
    if order.status == Order.Status.CANCELLED and request.method != "POST":
        messages.error(request, _("This order is cancelled. Restore it before you edit it."))
        return redirect(order)

    return _order_page(request, order, book.draft_of(order))


def _order_page(request: HttpRequest, order: Order | None, saved: book.OrderDraft) -> HttpResponse:
    """Show the page filled in from `saved`, or save what was posted from it."""
    # An imported order can be too long for the grid. Then only its header is edited.
    has_grid = len(saved.lines) <= entry.MAX_LINES

    if request.method == "POST":
        form = entry.OrderForm(request.POST, order=order)
        rows = entry.typed_rows(request.POST)
    else:
        form = entry.OrderForm(initial=vars(saved), order=order)
        rows = [entry.GridRow.of(line) for line in saved.lines] if has_grid else []
    if order:
        refuse_if_stale(form, saved, [order])

    if form.is_bound:
        try:
            lines = entry.clean_rows(rows) if has_grid else saved.lines
            if form.is_valid():
                return _save(request, book.OrderDraft(lines=lines, **form.cleaned_data), order)
        except ValidationError as error:
            form.add_error(None, error)
        except Refusal as refusal:
            form.add_error(None, str(refusal))

    page = {
        "form": form,
        "rows": rows,
        "order": order,
        "has_grid": has_grid,
        "blank_row": entry.GridRow({}),
        "max_lines": entry.MAX_LINES,
        "too_many_lines": entry.too_many_lines(),
        "units": Unit.choices,
        "sections": Section.objects.filter(archived=False),
        "room_form": RoomForm(),
        "room_settings": RoomSettings.get(),
        "customers": Customer.objects.filter(archived=False),
    }
    return render(request, "orders/entry.html", page)


def _save(request: HttpRequest, typed: book.OrderDraft, order: Order | None) -> HttpResponse:
    stored = order_actions.save_order(request.user, typed, order)
    messages.success(request, _("Order %(number)s is saved.") % {"number": stored.number})
    return redirect(stored)


def paste(request: HttpRequest) -> HttpResponse:
    """Pasted text as rows for the grid. Nothing is saved."""
    try:
        start = Field(request.POST.get("start", Field.SECTION))
        unit = Unit(request.POST["unit"]) if "unit" in request.POST else None
        reading = read_pasted(request.POST.get("text", ""), start, unit)
    except Refusal as refusal:
        return JsonResponse({"rows": [], "messages": [str(refusal)]})
    except ValueError:
        raise BadRequest from None

    if len(reading.orders) > 1:
        text = _("These rows belong to several orders. Paste one at a time, or import the file.")
        return JsonResponse({"rows": [], "messages": [text]})
    if "unit" in reading.asked:
        return JsonResponse({"rows": [], "messages": [], "asksUnit": True})

    # The grid shows for itself which sections are missing.
    problems = [str(problem) for problem in reading.problems if problem.asks != Field.SECTION]
    return JsonResponse(
        {
            "rows": [_grid_row(line) for line in reading.lines],
            "header": _header(reading.lines[0]) if reading.lines else {},
            "messages": problems[:MOST_MESSAGES] + reading.notes,
        }
    )


def _grid_row(line: Line) -> dict[str, str]:
    """Only the cells that were pasted. One that cannot be read goes in as it came."""
    row = {name.value: str(line.cells[name]) for name in GRID if name in line.cells}

    if line.length_mm:
        row["length"] = metres(line.length_mm, grouped=False)
    elif "length" in row:
        # Marked, or a refused “5” under “Length (mm)” would pass as 5 m.
        row["length"] += " ?"
    if line.quantity:
        row["quantity"] = str(line.quantity)
    return row


def _header(line: Line) -> dict[str, object]:
    """What a pasted line says about its order, by the names of the header's fields."""
    values = {
        "number": line.order,
        "customer": line.customer,
        "reference": line.reference,
        "due_date": line.due,
    }
    return {name: value for name, value in values.items() if value}
