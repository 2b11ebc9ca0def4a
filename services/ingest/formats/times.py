"""When a reading was taken: by the sensor's clock if it has one, and else by its arrival."""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from domain.curing.reading import Reading, SetAside
from domain.errors import BadInput
from domain.times import CLOCK_TOLERANCE, YEARS
from services.formats.faults import quoted
from services.formats.table.dates import instants
from services.ingest.message import Message

_EARLIEST, _LATEST = datetime(YEARS.start, 1, 1, tzinfo=UTC), datetime(YEARS.stop, 1, 1, tzinfo=UTC)
_JUST_SENT = timedelta(minutes=15)


class Stamp(NamedTuple):
    time: datetime
    doubt: SetAside | None = None

    def reading(self, sensor: str, celsius: float | None, *, faulty: bool = False) -> Reading:
        return Reading(sensor, self.time, celsius, SetAside.ERROR_FLAG if faulty else self.doubt)


def on_arrival(message: Message) -> Stamp:
    """An old, warm reading stamped with the present would earn strength that the concrete has not."""
    return Stamp(message.arrived_at, SetAside.NO_TIME if message.delayed else None)


def unix_time(seconds: float, field: str) -> Stamp:
    if not _EARLIEST.timestamp() <= seconds < _LATEST.timestamp():
        raise BadInput("is not between 1971 and 2199: check the sensor's clock and the unit", field=field)
    return Stamp(datetime.fromtimestamp(seconds, UTC))


def written_time(text: object, field: str, message: Message, zone: tzinfo) -> Stamp:
    """ISO 8601. Without an offset it is the plant's time."""
    try:
        if not isinstance(text, str) or ":" not in text:
            raise ValueError
        possible = instants(datetime.fromisoformat(text.strip()), zone)
    except (ValueError, OverflowError):
        raise BadInput("must be a time, such as 2026-05-14T14:40:00Z", field=field) from None
    if not possible:
        raise BadInput(f"{quoted(text)} does not exist in {zone}: the clocks skip it", field=field)
    first, last = possible[0], possible[-1]
    if first == last or last > message.arrived_at + CLOCK_TOLERANCE:
        return unix_time(first.timestamp(), field)
    if not message.delayed and last > message.arrived_at - _JUST_SENT:
        return Stamp(last)
    raise BadInput(
        f"{quoted(text)} came twice in {zone} as the clocks went back: send an offset", field=field
    )
