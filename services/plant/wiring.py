"""The one place where a plant is put together."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial

from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.lifts.backlog import update_or_put_off_readiness
from services.plant.lifts.lifecycle import review_touched_lifts
from services.store.database import Database
from services.store.schema import migrate, require_current

_WALL_CLOCK = partial(datetime.now, UTC)


def open_plant(url: str, *, upgrade: bool = False, clock: Callable[[], datetime] = _WALL_CLOCK) -> Plant:
    """The plant in a database, which is created or migrated if `upgrade` allows, and else must be current."""
    database = Database(url)
    if upgrade:
        migrate(database)
    else:
        require_current(database)
    return Plant(database, clock, _follow_changes)


def _follow_changes(tx: Tx) -> None:
    """An approval goes in the same commit as its ground."""
    if tx.touched_pieces or tx.touched_pours or tx.touched_devices:
        review_touched_lifts(tx)
        update_or_put_off_readiness(tx)
