"""The Celery app. A plan's row is the truth, so a message is only ever a nudge."""

import sqlite3
from contextlib import closing

from celery import Celery
from django.conf import settings

from planner.plans.jobs import Queue

app = Celery("castplan", include=["planner.plans.tasks"])
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
)

if settings.REDIS_URL:
    app.conf.broker_url = settings.REDIS_URL
    # Without these, publishing to a frozen Redis never returns.
    app.conf.broker_transport_options = {"socket_timeout": 2, "socket_connect_timeout": 2}
else:
    from kombu.transport.sqlalchemy import Transport

    app.conf.broker_url = f"sqla+sqlite:///{settings.BROKER_FILE}"
    app.conf.broker_transport_options = {"connect_args": {"timeout": 2}}
    Transport.polling_interval = 0.1  # as a transport option, this crashes the worker


def prepare_embedded_broker() -> None:
    """Create its tables before several processes race to, and drop the messages it keeps."""
    with app.connection_for_write() as broker:
        for queue in Queue:
            broker.default_channel.queue_declare(queue.value)
    with closing(sqlite3.connect(settings.BROKER_FILE, isolation_level=None)) as file:
        file.execute("DELETE FROM kombu_message WHERE NOT visible")
