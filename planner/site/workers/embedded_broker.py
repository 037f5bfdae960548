"""The broker for a factory without Redis: kombu's SQL transport, on an SQLite file of its own."""

import logging
from typing import Any

from celery import current_app
from django.conf import settings
from kombu.transport.sqlalchemy import Transport, metadata
from sqlalchemy import URL, NullPool, text
from sqlalchemy.exc import DatabaseError, OperationalError

from planner.plans.worker.jobs import Queue

logger = logging.getLogger(__name__)

Transport.polling_interval = 0.1  # as a transport option, this crashes the worker


def celery_settings() -> dict[str, Any]:
    url = URL.create("sqlite", database=str(settings.BROKER_FILE))
    # Without a pool each use opens the file afresh, and so finds one that was replaced.
    options = {"connect_args": {"timeout": 2}, "poolclass": NullPool}
    return {"broker_url": f"sqla+{url}", "broker_transport_options": options}


def tend() -> None:
    """Keep the file whole and small. Call it first before workers race to create its tables."""
    try:
        _tidy_or_renew()
    except (DatabaseError, OSError) as error:
        logger.warning("The broker does not answer: %s", getattr(error, "orig", error))


def _tidy_or_renew() -> None:
    try:
        _tidy()
    except OperationalError:  # locked or out of reach, but not damaged
        raise
    except DatabaseError as error:
        # Nothing is lost with it: a waiting plan's message is sent again.
        logger.warning("The broker's file is damaged, and is replaced: %s", error.orig)
        settings.BROKER_FILE.write_bytes(b"")  # Windows cannot delete a file that is open
        _tidy()


def _tidy() -> None:
    """Create any missing tables and queues, and delete the messages that were taken."""
    with current_app.connection_for_write() as broker, broker.default_channel.session as session:
        metadata.create_all(session.bind)
        for queue in Queue:
            broker.default_channel.queue_declare(queue.value)

        session.execute(text("DELETE FROM kombu_message WHERE NOT visible"))  # kombu never does
        session.commit()
