"""Registering a pour, and adding pieces to it."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlmodel import col

from domain.errors import BadInput, Conflict
from domain.model import Flag, Id, Instant, Model
from domain.times import refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.evidence import yard_probe
from services.plant.curing.probes import MOST_SENSORS, place_sensors
from services.plant.curing.tallies import probes_of
from services.plant.mixes.calibrations import versions_of
from services.plant.orders.casting import cast_pieces
from services.store.tables.curing import Calibration, Pour

MOST_PIECES = 1000


class MorePieces(Model):
    elements: Annotated[list[Id], Field(max_length=MOST_PIECES, examples=[["P-00001", "P-00002"]])]
    anchors_as_designed: Flag = Field(
        default=False, description="Someone saw the design's anchors in each piece.", examples=[True]
    )


class NewPour(MorePieces):
    id: Id = Field(examples=["2026-05-14-A"])
    mix: Id | None = Field(
        description="Null for concrete that only tests will release.", examples=["C30-rapid"]
    )
    cast_at: Instant = Field(examples=["2026-05-14T14:40:00Z"])
    sensors: Annotated[list[Id], Field(max_length=MOST_SENSORS, examples=[["TC-1", "TC-2"]])] = []


def register_pour(tx: Tx, new: NewPour, *, typed: bool = False) -> Pour:
    """Readings that its sensors have already sent are counted at once."""
    if tx.db.get(Pour, new.id) is not None:
        raise Conflict(f"there is already a pour '{new.id}'", field="id")
    refuse_future(new.cast_at, tx.now, "cast_at")
    calibration = None if new.mix is None else _calibration_at(tx, new.mix, new.cast_at)
    pour = Pour(
        id=new.id,
        number=tx.next_number(col(Pour.number)),
        calibration_id=calibration.id if calibration else None,
        cast_at=new.cast_at,
        registered_at=tx.now,
        registered_by=tx.by,
    )
    tx.db.add(pour)
    tx.db.flush()
    version = calibration.version if calibration else None
    tx.emit("pour.registered", pour.id, pour=pour.id, mix_version=version, **new.model_dump(exclude={"id"}))
    add_pieces(tx, pour.id, new)
    place_sensors(tx, pour, new.sensors)
    return pour


def add_pieces(tx: Tx, pour_id: str, more: MorePieces) -> None:
    """For pieces that were cast with the pour and left off its list: they take its strength."""
    pour = tx.require(Pour, pour_id, "pour")
    if yard_probe(probes_of(tx, pour_id)):
        raise Conflict("the pour is earning maturity from yard air, which a piece in its mould may not count")
    cast_pieces(
        tx, more.elements, pour_id=pour.id, cast_at=pour.cast_at, anchors_as_designed=more.anchors_as_designed
    )


def _calibration_at(tx: Tx, mix_id: str, cast_at: datetime) -> Calibration:
    """The version in force at the casting; if there was none, or it is withdrawn, the newest."""
    if not (versions := versions_of(tx, mix_id)):
        raise BadInput(f"there is no mix '{mix_id}'", field="mix")
    in_force = [version for version in versions if version.created_at <= cast_at][-1:]
    return in_force[0] if in_force and in_force[0].withdrawn_at is None else versions[-1]
