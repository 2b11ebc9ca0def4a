"""What a form offers to put in a pour: the chosen ones first, then the likeliest that match a search."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, or_
from sqlmodel import col, select

from domain.curing.reading import from_ms, to_ms
from services.plant.core.labels import find_piece
from services.plant.core.paging import containing
from services.plant.core.tx import Tx
from services.plant.curing.pours import MOST_PIECES
from services.store.tables.curing import Calibration
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe, Sensor

MOST_OFFERED = 60


class SensorChoice(NamedTuple):
    id: str
    heard_at: datetime | None
    pour: str | None
    """The pour that it would leave."""


def piece_choices(tx: Tx, find: str, chosen: Sequence[str]) -> list[Piece]:
    """Pieces that are not cast yet, the oldest first. A search for S-1 gives that mark before S-10."""
    planned = select(Piece).where(Piece.readiness == "planned")
    picked = col(Piece.id).in_(chosen[:MOST_PIECES])
    offered = planned.where(~picked).limit(MOST_OFFERED)
    if find:
        names, labelled = (col(Piece.id), col(Piece.mark), col(Piece.order_id)), find_piece(tx, find)
        its_label = col(Piece.id) == (labelled.id if labelled else "")
        whole = or_(its_label, col(Piece.mark) == find, func.lower(Piece.mark) == find.lower())
        offered = offered.where(or_(its_label, containing(find, *names))).order_by(whole.desc())
    ticked = select(Piece).where(picked).order_by(col(Piece.number))
    return [*tx.db.exec(ticked), *tx.db.exec(offered.order_by(col(Piece.number)))]


def sensor_choices(tx: Tx, find: str, chosen: Sequence[str]) -> list[SensorChoice]:
    """Those in no pour lead, the last heard first."""
    pour = (
        select(func.max(Probe.pour_id))
        .where(Probe.sensor == Sensor.number, Probe.end_ms > to_ms(tx.now))
        .scalar_subquery()
    )
    query = select(Sensor.id, Sensor.heard_ms, pour)
    picked = col(Sensor.id).in_(chosen[:MOST_PIECES])
    likeliest = pour.is_not(None), col(Sensor.heard_ms).desc().nulls_last(), col(Sensor.id)
    offered = query.where(~picked).order_by(*likeliest).limit(MOST_OFFERED)
    if find:
        whole = func.lower(Sensor.id) == find.lower()
        offered = (
            offered.where(containing(find, col(Sensor.id))).order_by(None).order_by(whole.desc(), *likeliest)
        )
    rows = [*tx.db.exec(query.where(picked).order_by(col(Sensor.id))), *tx.db.exec(offered)]
    return [SensorChoice(name, from_ms(ms) if ms else None, place) for name, ms, place in rows]


def named_sensors(tx: Tx, ids: Sequence[str]) -> list[SensorChoice]:
    """Each of them, heard or not."""
    heard = dict(tx.db.exec(select(Sensor.id, Sensor.heard_ms).where(col(Sensor.id).in_(ids))).all())
    return [SensorChoice(id, from_ms(ms) if (ms := heard.get(id)) else None, None) for id in ids]


def mix_choices(tx: Tx) -> list[tuple[str, bool]]:
    """Each mix, and whether its newest calibration is withdrawn."""
    query = select(Calibration.mix_id, Calibration.withdrawn_at).where(col(Calibration.newest))
    return [(mix, at is not None) for mix, at in tx.db.exec(query.order_by(col(Calibration.mix_id)))]
