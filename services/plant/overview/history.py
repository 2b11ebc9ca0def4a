"""What has happened to one piece, order or pour, newest first."""

from typing import Literal

from sqlmodel import col, select

from services.plant.core.events import CloudEvent, as_cloud_event
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.store.tables.record import Event


def piece_history(tx: Tx, piece_id: str, paging: Paging) -> Page[CloudEvent]:
    query = select(Event).where(Event.piece_id == piece_id)
    return paged(tx, query, col(Event.piece_sequence), paging, as_cloud_event, descending=True)


def latest_events(tx: Tx, topic: Literal["order", "pour"], subject: str, most: int = 30) -> list[CloudEvent]:
    query = select(Event).where(Event.subject == subject, col(Event.type).startswith(f"liftgate.{topic}."))
    return list(map(as_cloud_event, tx.db.exec(query.order_by(col(Event.sequence).desc()).limit(most))))
