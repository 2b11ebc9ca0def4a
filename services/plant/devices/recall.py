"""Recall: the lifts that a device made since it was last known to be sound."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import case, func
from sqlalchemy import select as select_columns
from sqlmodel import col

from services.formats.table.writer import Value
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, happenings
from services.plant.devices.register import require_device
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.yard import Move


class RecalledLift(BaseModel):
    lift: str
    decided_at: datetime
    status: Literal["completed", "approved", "expired", "withdrawn", "undone"]
    made: Literal["yes", "maybe"] = Field(description="An approval that nobody closed may have been used.")
    element: str
    mark: str
    order: str
    project: str
    pour: str | None
    stage: str
    requested_by: str


class Recall(BaseModel):
    serial: str
    since: datetime | None = Field(description="The last passed inspection; null if there is none.")
    lifts: list[RecalledLift] = Field(description="All of them, newest first.")


def recall(tx: Tx, serial: str) -> Recall:
    """Only a lift that its operator cancelled is taken as not made."""
    device = require_device(tx, serial)
    since = _last_sound(tx, device.serial)
    lapsed = (col(Lift.status) == "approved") & (col(Lift.expires_at) <= tx.now)
    moved = select_columns(Move).where(col(Move.lift_id) == Lift.id, col(Move.undone_at).is_(None)).exists()
    columns: dict[str, Any] = {
        "lift": Lift.id,
        "decided_at": Lift.decided_at,
        "status": case((lapsed, "expired"), else_=col(Lift.status)),
        "made": case(((col(Lift.status) == "completed") | moved, "yes"), else_="maybe"),
        "element": Piece.id,
        "mark": Piece.mark,
        "order": OrderRow.id,
        "project": OrderRow.project,
        "pour": Lift.pour_id,
        "stage": Lift.stage,
        "requested_by": Lift.requested_by,
    }
    query = (
        select_columns(*columns.values())
        .select_from(LiftDevice)
        .join(Lift)
        .join(Piece)
        .join(OrderRow)
        .where(col(LiftDevice.serial) == device.serial, col(Lift.status) != "cancelled")
        .order_by(col(Lift.number).desc())
    )
    if since is not None:
        # An approval that was still open at the inspection may have been used after it.
        last_word = func.coalesce(col(Lift.reported_at), col(Lift.closed_at), col(Lift.expires_at))
        query = query.where(last_word >= since)
    rows = tx.db.connection().execute(query)
    lifts = [RecalledLift.model_validate(dict(zip(columns, row, strict=True))) for row in rows]
    return Recall(serial=device.serial, since=since, lifts=lifts)


def recall_table(tx: Tx, serial: str) -> tuple[list[str], list[list[Value]]]:
    """Headings and rows, with times in the plant's zone."""
    found, zone = recall(tx, serial), PLANT.read(tx).zone
    rows: list[list[Value]] = []
    for lift in found.lifts:
        local = {"decided_at": lift.decided_at.astimezone(zone).replace(microsecond=0)}
        rows.append([found.serial, *(dict(lift) | local).values()])
    return ["device", *RecalledLift.model_fields], rows


def _last_sound(tx: Tx, serial: str) -> datetime | None:
    """A discard may be back-dated, and a pass dated after it shows nothing."""
    history = happenings(entries_of(tx, serial))
    discards = [line.at for line in history if line.what == "discarded"]
    passes = [line.at for line in history if line.what == "passed"]
    return max((at for at in passes if all(at <= discard for discard in discards)), default=None)
