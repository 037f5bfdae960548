"""GET /healthz, for monitors and container health checks."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse

from planner.common import disk
from planner.plans.worker import jobs


def healthz(request: HttpRequest) -> JsonResponse:
    # Workers report through the database, so asking after them tests it too.
    try:
        worker_answers = jobs.workers_answer()
        database_answers = True
    except DatabaseError:
        worker_answers = False
        database_answers = False

    answers = {
        "database": database_answers,
        "broker": jobs.broker_answers(),
        "worker": worker_answers,
    }
    report = {part: "ok" if answer else "down" for part, answer in answers.items()}
    report["disk"] = "full" if disk.is_full() else "ok"
    status = 200 if set(report.values()) == {"ok"} else 503
    return JsonResponse(report, status=status)
