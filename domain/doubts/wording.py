"""Times and spans in a doubt's message. A time is shown in the zone that it comes in."""

from datetime import datetime, timedelta


def at(time: datetime) -> str:
    return f"{time:%H:%M} on {time.day} {time:%b %Y}"


def hours(span: timedelta) -> str:
    return f"{round(span / timedelta(hours=1), 1):g} h"
