"""Pours with a past, put straight into the database by the product's use cases."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from benchmarks.stacks import MIX_ID, Site
from domain.curing.reading import Reading
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.curing.pours import NewPour, register_pour
from services.plant.curing.readings import store_readings
from tests.support.scenes import BEAM

PIECES_A_POUR, READINGS_A_POUR = 10, 1000
_EVERY = timedelta(minutes=5)


def cast(tx: Tx, pour: str, pieces: Sequence[str], logs: dict[str, list[tuple[datetime, float]]]) -> None:
    """A pour that was cast at its first reading, with what its sensors have sent so far."""
    cast_at = min(log[0][0] for log in logs.values())
    new = NewPour(
        id=pour,
        mix=MIX_ID,
        cast_at=cast_at,
        elements=list(pieces),
        sensors=list(logs),
        anchors_as_designed=True,
    )
    store_readings(tx, [Reading(sensor, *reading) for sensor, log in logs.items() for reading in log])
    register_pour(tx, new)


def steady_log(until: datetime, lasting: timedelta, every: timedelta) -> list[tuple[datetime, float]]:
    return [(until - every * back, 20.0) for back in range(lasting // every, -1, -1)]


def cured_pieces(site: Site, quantity: int, readings: int = READINGS_A_POUR) -> list[str]:
    """An order of beams, ten to a pour with two sensors. The full count of readings releases every lift."""
    pieces = site.scene.pieces(BEAM | {"quantity": quantity})
    log = steady_log(datetime.now(UTC) - timedelta(minutes=1), _EVERY * (readings // 2 - 1), _EVERY)
    for together in batches(pieces, PIECES_A_POUR):
        with site.plant.transaction() as tx:
            cast(tx, f"pour-{together[0]}", together, {f"{end}-{together[0]}": log for end in ("top", "end")})
    return pieces
