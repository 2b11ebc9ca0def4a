"""Times in messages, as the plant's clocks show them."""

from datetime import datetime

from domain.curing.reading import from_ms
from domain.doubts.wording import at
from domain.errors import BadInput
from domain.times import CLOCK_TOLERANCE
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx


def local(tx: Tx, time: datetime) -> datetime:
    return time.astimezone(PLANT.read(tx).zone)


def plant_time(tx: Tx, time: datetime | int) -> str:
    """Of a time, or of milliseconds since 1970."""
    return at(local(tx, from_ms(time) if isinstance(time, int) else time))


def refuse_future(tx: Tx, time: datetime, field: str) -> None:
    if time > tx.now + CLOCK_TOLERANCE:
        raise BadInput(f"lies in the future: it is now {plant_time(tx, tx.now)} at the plant", field=field)
