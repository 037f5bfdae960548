"""A plan as a workbook, a CSV file, or problem and plan files."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import slugify

from planner.common.views.attachments import attachment
from planner.plans.exports import json_files, spreadsheet
from planner.plans.exports.csv_file import csv_file
from planner.plans.exports.workbook import workbook
from planner.plans.models import Plan
from planner.plans.views.lookup import solved_plan


def download(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    # The problem is worth having even where solving found no plan.
    plan = get_object_or_404(Plan, pk=pk) if kind == "problem" else solved_plan(pk)
    name = slugify(str(plan)) or f"plan {pk}"

    match kind:
        case "xlsx":
            return attachment(workbook(spreadsheet.all_tables(plan)), name, "xlsx")
        case "csv":
            return attachment(csv_file(spreadsheet.schedule(plan)), name, "csv")
        case "problem":
            return attachment(json_files.problem_file(plan), f"{name} problem", "json")
        case "plan":
            return attachment(json_files.plan_file(plan), f"{name} plan", "json")
    raise Http404
