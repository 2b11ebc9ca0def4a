"""The ids of pieces and lifts. None is given twice, even by two plants restored from one backup."""

import json
import secrets

from sqlmodel import col, select

from services.plant.core.tx import Tx
from services.store.tables.record import Event

_SIGNS = "ACDEFGHJKMNPQRTUVWXY34679"
"""Hard to mistake for each other on a dirty label."""

_LAST_RESTORE = (
    select(Event.data)
    .where(Event.subject == "plant", Event.type == "liftgate.plant.restored")
    .order_by(col(Event.sequence).desc())
    .limit(1)
)


def numbered(tx: Tx, letter: str, number: int) -> str:
    """`P-00042`, and after a restore `P-K7QAM-00042`, with the series that its event names."""
    if "series" not in tx.db.info:
        tx.db.info["series"] = json.loads(tx.db.exec(_LAST_RESTORE).first() or "{}").get("series")
    series = tx.db.info["series"]
    return f"{letter}-{series}-{number:05d}" if series else f"{letter}-{number:05d}"


def new_series() -> str:
    """A backup cannot know which numbers were given out after it, so chance keeps the series apart."""
    return "".join(secrets.choice(_SIGNS) for _ in range(5))
