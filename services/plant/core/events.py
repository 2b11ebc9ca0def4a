"""The event log: a hash chain that is written with each change, and read as CloudEvents."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field
from pydantic_core import to_jsonable_python
from sqlalchemy import bindparam, func, insert
from sqlmodel import col, select

from services.plant.core.batches import batches
from services.plant.core.clock import record_time
from services.plant.core.tx import Tx
from services.store.tables.record import Event

_NEWEST = select(Event.sequence, Event.hash).order_by(col(Event.sequence).desc()).limit(1)
_NEWEST_SEQUENCE = select(func.max(Event.sequence))
_PIECE_SEQUENCES = (
    select(Event.piece_id, func.max(Event.piece_sequence))
    .where(col(Event.piece_id).in_(bindparam("pieces")))
    .group_by(col(Event.piece_id))
)


class CloudEvent(BaseModel):
    """CloudEvents 1.0 in JSON. `sequence` orders the whole log, and `elementsequence` one piece's events."""

    specversion: str = "1.0"
    id: str
    source: str = "urn:liftgate"
    type: str = Field(examples=["liftgate.element.ready"])
    subject: str
    time: datetime
    datacontenttype: str = "application/json"
    sequence: str
    actor: str
    element: str | None = Field(default=None, exclude_if=lambda value: value is None)
    elementsequence: int | None = Field(default=None, exclude_if=lambda value: value is None)
    data: dict[str, Any]


def canonical_json(value: object) -> str:
    """The one spelling of a value that is hashed. It must never change."""
    return json.dumps(to_jsonable_python(value), sort_keys=True, separators=(",", ":"), allow_nan=False)


def digest(value: object) -> str:
    return hashlib.sha256(canonical_json(value).encode()).hexdigest()


def chain_hash(previous_hash: str, event: Mapping[str, Any]) -> str:
    fields = ("sequence", "type", "subject", "actor", "piece_id", "piece_sequence", "data")
    return digest([previous_hash, event["time"].isoformat(timespec="microseconds"), *map(event.get, fields)])


def append_events(tx: Tx) -> None:
    if not tx.events:
        return
    if tx.sets_recorded_time:
        record_time(tx)
    sequence, previous_hash = tx.db.exec(_NEWEST).first() or (0, "")
    piece_sequences = _piece_sequences(tx)
    rows = []
    for event in tx.events:
        sequence += 1
        if event.piece_id is not None:
            piece_sequences[event.piece_id] = piece_sequences.get(event.piece_id, 0) + 1
        row = {
            "sequence": sequence,
            "type": event.type,
            "time": tx.now,
            "subject": event.subject,
            "actor": tx.by,
            "piece_id": event.piece_id,
            "piece_sequence": piece_sequences.get(event.piece_id),
            "data": canonical_json(event.data),
        }
        row["hash"] = previous_hash = chain_hash(previous_hash, row)
        rows.append(row)
    tx.db.connection().execute(insert(Event), rows)


def newest_sequence(tx: Tx) -> int:
    return tx.db.exec(_NEWEST_SEQUENCE).one() or 0


def events_after(tx: Tx, after: int, limit: int, *, piece: str | None = None) -> list[CloudEvent]:
    query = select(Event).where(Event.sequence > after).order_by(col(Event.sequence)).limit(limit)
    if piece is not None:
        query = query.where(Event.piece_id == piece)
    return [as_cloud_event(event) for event in tx.db.exec(query)]


def as_cloud_event(event: Event) -> CloudEvent:
    return CloudEvent(
        # The hash is unique across plants and restored backups, where a number would repeat.
        id=event.hash[:32],
        type=event.type,
        subject=event.subject,
        time=event.time,
        # CloudEvents compares sequences as text.
        sequence=f"{event.sequence:012d}",
        actor=event.actor,
        element=event.piece_id,
        elementsequence=event.piece_sequence,
        data=json.loads(event.data),
    )


def _piece_sequences(tx: Tx) -> dict[str | None, int]:
    found: dict[str | None, int] = {}
    for pieces in batches({event.piece_id for event in tx.events} - {None}):
        rows = tx.db.exec(_PIECE_SEQUENCES, params={"pieces": pieces})
        found.update((piece, last or 0) for piece, last in rows)
    return found
