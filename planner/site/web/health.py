"""GET /healthz, for monitors and container health checks."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse

from planner.plans.worker import jobs


def healthz(request: HttpRequest) -> JsonResponse:
    try:
        database, worker = True, jobs.workers_answer()
    except DatabaseError:
        database = worker = False
    answers = {"database": database, "broker": jobs.broker_answers(), "worker": worker}
    report = {part: "ok" if answer else "down" for part, answer in answers.items()}
    return JsonResponse(report, status=200 if all(answers.values()) else 503)
