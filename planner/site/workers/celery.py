"""The Celery app. A plan's row is the truth, so a message is only ever a nudge."""

from typing import Any

from celery import Celery
from django.conf import settings

app = Celery("castplan", include=["planner.plans.worker.tasks"])
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
)


def _broker_settings() -> dict[str, Any]:
    if settings.REDIS_URL:
        # Without these, publishing to a frozen Redis never returns.
        timeouts = {"socket_timeout": 2, "socket_connect_timeout": 2}
        return {"broker_url": settings.REDIS_URL, "broker_transport_options": timeouts}

    from planner.site.workers import embedded_broker

    return embedded_broker.celery_settings()


# Celery calls this on first use, so a command that needs no broker starts without SQLAlchemy.
app.add_defaults(_broker_settings)
