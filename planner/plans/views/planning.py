"""Ask for a plan, wait for it, and stop, retry or delete it."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from orders.book import open_orders
from orders.models import Order
from planner.common.lock import read_only
from planner.common.refusal import Refusal
from planner.common.views.actions import once
from planner.common.views.addresses import chosen_id
from planner.plans import planning, promises
from planner.plans.models import Plan
from planner.plans.snapshot import choice
from planner.plans.snapshot.estimate import Estimate, estimate
from planner.plans.snapshot.take import take_snapshot
from planner.plans.views.new_plan_form import RequestForm
from planner.plans.worker import jobs
from planner.plant.inventory import usable_forms

SLOW_START_SECONDS = 3  # after this long in the queue, the page says why the plan waits


@once
def new(request: HttpRequest) -> HttpResponse:
    """With ?copy=, the page starts from that plan's settings and keeps its pins."""
    source = _plan_to_copy(request)
    orders = list(open_orders().order_by("due_date", "pk"))
    active_forms = list(usable_forms())
    schedule = Plan.schedule()

    if request.method == "POST":
        form = RequestForm(request.POST, instance=planning.successor(None))
        if form.is_valid():
            try:
                plan = planning.request_plan(
                    request.user,
                    form.instance,
                    orders=form.cleaned_data["orders"],
                    forms=form.cleaned_data["moulds"],
                    source=_pins_from(request),
                )
            except Refusal as refusal:
                form.add_error(None, str(refusal))
            else:
                return redirect(plan)
    else:
        plan = planning.copy_of(source) if source else planning.successor(None)
        plan.from_schedule = source.from_schedule if source else schedule is not None
        ticked = {"orders": choice.ticked_orders(plan), "moulds": choice.ticked_forms(plan)}
        form = RequestForm(instance=plan, initial=ticked)

    ticked_orders = form.ticked("orders")
    ticked_forms = form.ticked("moulds")
    context = {
        "form": form,
        "source": source,
        "schedule": schedule,
        "keep_pins": not form.is_bound or "keep_pins" in request.POST,
        "orders": orders,
        "active_forms": active_forms,
        "ticked_orders": ticked_orders,
        "ticked_forms": ticked_forms,
        "leaves_some_out": len(ticked_orders) < len(orders)
        or len(ticked_forms) < len(active_forms),
        "loss_fields": form.loss_fields(days_needed=0),
    }
    return render(request, "plans/new.html", context)


@require_POST
@read_only()
def estimate_fragment(request: HttpRequest) -> HttpResponse:
    form = RequestForm(request.POST, instance=planning.successor(None))
    found = _estimate_for(request, form)
    context: dict[str, Any] = {"form": form, "estimate": found}

    # The fields are redrawn only when they have to be, as someone may be typing in one.
    fields = form.loss_fields(days_needed=found.least_days if found else 0)
    if fields and not _page_shows(request, fields):
        context["loss_fields"] = fields

    return render(request, "plans/parts/estimate.html", context)


def _estimate_for(request: HttpRequest, form: RequestForm) -> Estimate | None:
    """None where the form has errors, a refusal among them."""
    if not form.is_valid():
        return None

    try:
        snapshot = take_snapshot(
            form.instance,
            orders=form.cleaned_data["orders"],
            forms=form.cleaned_data["moulds"],
            source=_pins_from(request),
        )
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return None
    return estimate(snapshot)


def _page_shows(request: HttpRequest, loss_fields: list[tuple[date, str]]) -> bool:
    first_date, _text = loss_fields[0]
    texts = [text for _date, text in loss_fields]

    same_start = request.POST.get("loss_from") == str(first_date)
    return same_start and request.POST.getlist("max_loss") == texts


def _plan_to_copy(request: HttpRequest) -> Plan | None:
    return Plan.objects.filter(pk=chosen_id(request, "copy") or 0).first()


def _pins_from(request: HttpRequest) -> Plan | None:
    if "keep_pins" in request.POST:
        return _plan_to_copy(request)
    return None


@require_POST
@once
def revise(request: HttpRequest) -> HttpResponse:
    plan = planning.revise(request.user)
    messages.success(request, _("This draft holds what is left of the schedule."))
    return redirect("plans:board", plan.pk)


@require_POST
@once
def replan(request: HttpRequest) -> HttpResponse:
    return redirect(planning.replan(request.user))


@require_POST
@once
def solve_again(request: HttpRequest, pk: int) -> HttpResponse:
    source = get_object_or_404(Plan, pk=pk)
    return redirect(planning.solve_again(request.user, source))


@require_POST
@once
def keep_improving(request: HttpRequest, pk: int) -> HttpResponse:
    source = get_object_or_404(Plan, pk=pk)
    return redirect(planning.keep_improving(request.user, source))


@require_POST
@once
def promise(request: HttpRequest, pk: int) -> HttpResponse:
    enquiry = get_object_or_404(Order, pk=pk)
    plan = promises.ask(request.user, enquiry, use_slack="use_slack" in request.POST)
    return redirect(plan)


@require_POST
@once
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    plan = get_object_or_404(Plan, pk=pk)
    promises.adopt(request.user, plan)
    messages.success(request, _("The order is accepted. A manager can now release this plan."))
    return redirect(plan)


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    plan = Plan.objects.filter(pk=pk).first()
    if plan is None or not plan.pending:
        return HttpResponse(headers={"HX-Refresh": "true"})
    return render(request, "plans/parts/progress.html", progress_context(plan))


def progress_context(plan: Plan) -> dict[str, Any]:
    running = plan.state == Plan.State.RUNNING
    since = plan.started_at if running and plan.started_at else plan.queued_at
    seconds = int((timezone.now() - since).total_seconds())

    context = {"plan": plan, "running": running, "seconds": seconds}
    if not running and seconds >= SLOW_START_SECONDS:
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
