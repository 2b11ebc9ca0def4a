"""Registering a pour, and adding pieces to it."""

from datetime import datetime
from typing import Annotated

from pydantic import Field
from sqlmodel import col

from domain.curing.reading import to_ms
from domain.doubts.casting import doubt_added_piece
from domain.errors import BadInput, Conflict
from domain.model import Flag, Id, Instant, Model
from services.plant.attention.doubts import raise_doubt
from services.plant.core.times import refuse_future
from services.plant.core.tx import Tx
from services.plant.curing.entries import entry_of, pieces_in, require_pour
from services.plant.curing.evidence import yard_probe
from services.plant.curing.handover import hand_over
from services.plant.curing.placing import MOST_SENSORS, judge_cast_time, judge_probes, new_probes
from services.plant.curing.specimens import compare_tests_with_sensors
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
    """Readings that its sensors have already sent are counted at once. `typed` says that a page sent it."""
    if tx.db.get(Pour, new.id) is not None:
        raise Conflict(f"there is already a pour '{new.id}'", field="id")
    refuse_future(tx, new.cast_at, "cast_at")
    calibration = calibration_for(tx, new.mix, new.cast_at, with_sensors=bool(new.sensors))
    pour = Pour(
        id=new.id,
        number=tx.next_number(col(Pour.number)),
        calibration_id=calibration.id if calibration else None,
        mix_name=None if calibration else new.mix,
        cast_at=new.cast_at,
        registered_at=tx.now,
        registered_by=tx.by,
    )
    tx.db.add(pour)
    tx.db.flush()
    version = calibration.version if calibration else None
    tx.emit("pour.registered", pour.id, pour=pour.id, mix_version=version, **new.model_dump(exclude={"id"}))
    _cast(tx, pour, new)
    probes, entry = new_probes(tx, pour, new.sensors), entry_of(tx, pour, typed=typed)
    if calibration:  # Without a curve its time earns nothing.
        judge_cast_time(tx, pour, entry, probes)
        judge_probes(tx, pour, entry, probes)
        hand_over(tx, (probe.sensor for probe in probes), to_ms(pour.cast_at), fresh=probes)
    return pour


def add_pieces(tx: Tx, pour_id: str, more: MorePieces) -> None:
    """For pieces that were cast with the pour and left off its list: they take its strength."""
    pour = require_pour(tx, pour_id)
    if yard_probe(probes_of(tx, pour_id)):
        raise Conflict("the pour is earning maturity from yard air, which a piece in its mould may not count")
    demoulded = any(piece.demoulded_at for piece in pieces_in(tx, pour_id))
    _cast(tx, pour, more)
    entry = entry_of(tx, pour, typed=False)
    # A time of entry that a fast clock gave says nothing.
    since = max(pour.registered_at, pour.cast_at) if pour.registered_at <= tx.now else pour.cast_at
    for piece_id in more.elements:
        if doubt := doubt_added_piece(entry, piece_id, since, demoulded=demoulded):
            raise_doubt(tx, doubt, pour_id=pour_id, piece_id=piece_id)
    compare_tests_with_sensors(tx, pour)


def calibration_for(
    tx: Tx, mix_id: str | None, cast_at: datetime, *, with_sensors: bool, as_of: datetime | None = None
) -> Calibration | None:
    """The version in force at the casting; if there was none, or it is withdrawn, the newest.

    `as_of` asks what a pour would have got that was entered then.
    """
    if mix_id is None or not (versions := versions_of(tx, mix_id)):
        if mix_id is not None and with_sensors:
            raise BadInput(f"there is no mix '{mix_id}'", field="mix")
        return None
    if as_of is not None:
        versions = [version for version in versions if version.created_at <= as_of] or versions
    in_force = next(
        (version for version in reversed(versions) if version.created_at <= cast_at), versions[-1]
    )
    withdrawn = in_force.withdrawn_at is not None and (as_of is None or in_force.withdrawn_at <= as_of)
    return versions[-1] if withdrawn else in_force


def _cast(tx: Tx, pour: Pour, more: MorePieces) -> None:
    cast_pieces(
        tx, more.elements, pour_id=pour.id, cast_at=pour.cast_at, anchors_as_designed=more.anchors_as_designed
    )
