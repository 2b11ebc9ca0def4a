"""What was corrected, for papers."""

import json
from typing import Literal

from sqlmodel import col, select

from services.documents.wording import moment
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.store.tables.record import Event


def corrections_of(tx: Tx, what: Literal["element", "pour"], id: str) -> list[str]:
    """Each with its time, who made it, the old value and the new, and the reason."""
    kinds = f"liftgate.{what}.corrected", f"liftgate.{what}.voided"
    query = select(Event).where(Event.subject == id, col(Event.type).in_(kinds))
    zone, told = PLANT.read(tx).zone, []
    for event in tx.db.exec(query.order_by(col(Event.sequence))):
        data = json.loads(event.data)
        when = moment(event.time.astimezone(zone))
        told.append(f"{when}, by {event.actor}: {data['change']} Reason: {data['reason']}")
    return told
