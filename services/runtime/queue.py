"""Celery's configuration, shared by the workers and by whatever sends them jobs."""

from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery

from services.settings import Settings


def make_celery(settings: Settings) -> Celery:
    app = Celery(
        "liftgate", broker=_checking_certificates(settings.redis_url.get_secret_value()), set_as_current=False
    )
    app.conf.update(
        task_default_queue="liftgate",
        task_ignore_result=True,
        task_acks_late=True,
        # The outbox sends again, so a publisher gives up at once and never waits on a frozen Redis.
        task_publish_retry=False,
        broker_transport_options={
            "socket_timeout": 5,
            "socket_connect_timeout": 2,
            "socket_keepalive": True,
            "visibility_timeout": 600,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_prefetch_multiplier=0,
    )
    return app


def _checking_certificates(url: str) -> str:
    """Unless the address says otherwise, Celery checks no certificate, though the streams' client does."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    return parts._replace(query=urlencode(options)).geturl()
