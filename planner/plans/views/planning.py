"""Asking for a plan, waiting for it, and giving it up."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders.models import Order
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id
from planner.plans import planning, promises
from planner.plans.models import Plan
from planner.plans.schedule import order_progress
from planner.plans.snapshot.estimate import Estimate, estimate
from planner.plans.snapshot.take import take_snapshot
from planner.plans.views.new_plan_form import RequestForm
from planner.plans.worker import jobs
from planner.plant.inventory import usable_forms


@once
def new(request: HttpRequest) -> HttpResponse:
    """With ?copy=, the page starts from that plan's settings and keeps its pins."""
    source = Plan.objects.filter(pk=chosen_id(request, "copy") or 0).first()
    orders, moulds = (
        list(order_progress.open_orders().order_by("due_date", "pk")),
        list(usable_forms()),
    )
    if request.method == "POST":
        form = RequestForm(request.POST, instance=planning.successor(None))
        if form.is_valid():
            chosen = form.cleaned_data["orders"], form.cleaned_data["moulds"]
            try:
                pins = _pins_from(request)
                return redirect(planning.request_plan(request.user, form.instance, *chosen, pins))
            except Refusal as refusal:
                form.add_error(None, str(refusal))
    else:
        plan = planning.copy_of(source) if source else planning.successor(None)
        ticked = {
            "orders": [order.pk for order in (planning.orders_of(source) if source else orders)],
            "moulds": [form.pk for form in (planning.forms_of(source) if source else moulds)],
        }
        form = RequestForm(instance=plan, initial=ticked)
    context = {
        "form": form,
        "source": source,
        "keep_pins": not form.is_bound or "keep_pins" in request.POST,
        "orders": orders,
        "moulds": moulds,
        "ticked_orders": form.ticked("orders"),
        "ticked_moulds": form.ticked("moulds"),
        "loss_fields": form.loss_fields(0),
    }
    return render(request, "plans/new.html", context)


@require_POST
def estimate_fragment(request: HttpRequest) -> HttpResponse:
    form = RequestForm(request.POST, instance=planning.successor(None))
    found: Estimate | None = None
    if form.is_valid():
        chosen = form.cleaned_data["orders"], form.cleaned_data["moulds"]
        try:
            found = estimate(take_snapshot(form.instance, *chosen, _pins_from(request)))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    context: dict[str, Any] = {"form": form, "estimate": found}
    fields = form.loss_fields(found.least_days if found else 0)
    # The fields are redrawn only when they have to be, as someone may be typing in one.
    drawn = request.POST.get("loss_from"), request.POST.getlist("max_loss")
    if fields and drawn != (str(fields[0][0]), [value for _day, value in fields]):
        context["loss_fields"] = fields
    return render(request, "plans/parts/estimate.html", context)


def _pins_from(request: HttpRequest) -> Plan | None:
    copied = Plan.objects.filter(pk=chosen_id(request, "copy") or 0)
    return copied.first() if "keep_pins" in request.POST else None


@require_POST
@once
def replan(request: HttpRequest) -> HttpResponse:
    return redirect(planning.replan(request.user))


@require_POST
@once
def solve_again(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(planning.solve_again(request.user, get_object_or_404(Plan, pk=pk)))


@require_POST
@once
def promise(request: HttpRequest, pk: int) -> HttpResponse:
    enquiry = get_object_or_404(Order, pk=pk)
    return redirect(promises.ask(request.user, enquiry, use_slack="use_slack" in request.POST))


@require_POST
@once
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    promises.adopt(request.user, plan)
    messages.success(request, _("The order is accepted. A manager can now release this plan."))
    return redirect(plan)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    jobs.recover()  # no worker may be left to notice a dead one
    plan = Plan.objects.filter(pk=pk).first()
    if plan is None or not plan.pending:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "plans/parts/progress.html", progress_context(plan))


def progress_context(plan: Plan) -> dict[str, Any]:
    running = plan.state == Plan.State.RUNNING
    since = plan.started_at if running and plan.started_at else plan.queued_at
    seconds = int((timezone.now() - since).total_seconds())
    context = {"plan": plan, "running": running, "seconds": seconds}
    if not running and seconds >= 3:
        context["no_worker"] = jobs.queue_of(plan) not in jobs.served_queues()
        context["behind"] = Plan.objects.filter(state=Plan.State.RUNNING).exists()
        context["slow"] = True
    return context


@require_POST
@once
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    jobs.stop(plan)
    return redirect(plan)


@require_POST
@once
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    planning.delete_plan(plan)
    messages.success(request, _("Deleted “%(name)s”.") % {"name": plan})
    return redirect("plans:list")


@require_POST
@once
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    jobs.retry(plan)
    return redirect(plan)
