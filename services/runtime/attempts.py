"""Work in a thread that must outlive every fault."""

from collections.abc import Callable

import structlog
from kombu.exceptions import OperationalError as QueueError
from redis import RedisError

from services.store.outages import cause_of, is_outage

log = structlog.get_logger()


def attempt(name: str, action: Callable[[], None]) -> bool:
    """Whether it went well. A failure is logged, with a traceback only if it is no outage."""
    try:
        action()
    except Exception as error:
        if isinstance(error, QueueError | RedisError | OSError) or is_outage(error):
            log.warning("will try again", work=name, cause=cause_of(error))
        else:
            log.exception("failed, and will try again", work=name)
        return False
    return True
