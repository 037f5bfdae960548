"""Record beams that came back against their packing list, and undo that."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders import returns
from orders.forms import ReturnForm
from orders.models import CustomerReturn, Delivery
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.stale import refuse_if_stale


@once
def record(request: HttpRequest, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery.objects.select_related("order"), pk=pk)
    returnable = returns.returnable(delivery)
    form = ReturnForm(returnable, request.POST or None)
    shown = [(line.pk, out) for line, out in returnable.items()]
    refuse_if_stale(
        form, shown, [delivery.order], _("The order changed after you opened the page.")
    )

    if form.is_valid():
        data = form.cleaned_data
        try:
            returns.record(
                request.user,
                delivery,
                form.quantities(),
                is_scrap=data["condition"] == "scrap",
                reduces_order=data["outcome"] == "reduced",
                note=data["note"],
                when=data["date"],
            )
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, _("The return is recorded."))
            return redirect(delivery.order)

    return render(request, "orders/return.html", {"delivery": delivery, "form": form})


@require_POST
@once
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    returned = get_object_or_404(CustomerReturn, pk=pk)
    returns.undo(request.user, returned)
    messages.success(request, _("The return is undone, and its beams count as delivered again."))
    return redirect(returned.delivery.order)
