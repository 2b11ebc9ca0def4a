"""What the lifts that open orders have yet to make will ask of the devices."""

from collections import defaultdict
from typing import NamedTuple, get_args

from sqlalchemy import func
from sqlmodel import col, select

from domain.devices.matching import DeviceNeed
from domain.handling import STAGES, Stage
from services.plant.batches import batches
from services.plant.lifts.readiness import Readiness
from services.plant.tx import Tx
from services.store.tables.orders import DesignRow, Piece

# Listed, so that the index on readiness passes over the pieces that are finished.
_OPEN = [name for name in get_args(Readiness) if name not in ("done", "cancelled")]


class Demand(NamedTuple):
    """The devices of one lift."""

    need: DeviceNeed
    devices: int


class Waiting(NamedTuple):
    """Pieces of one design that stand at the same stage."""

    order_id: str
    design_id: str
    next_stage: Stage
    pieces: int


def open_demands(tx: Tx) -> dict[Demand, list[Waiting]]:
    """Each kind of lift still to be made, with the pieces that will make it."""
    keys = col(Piece.order_id), col(Piece.design_id), col(Piece.next_stage)
    query = select(*keys, func.count()).where(
        col(Piece.readiness).in_(_OPEN),
        ~col(Piece.cancelled),
        col(Piece.design_id).is_not(None),
        col(Piece.next_stage).is_not(None),
    )
    groups = [Waiting._make(row) for row in tx.db.exec(query.group_by(*keys))]
    lifts = _lifts_of(tx, {group.design_id for group in groups})
    demands = defaultdict(list)
    for group in groups:
        to_come = STAGES[STAGES.index(group.next_stage) :]
        for stage, demand in lifts[group.design_id]:
            if stage in to_come:
                demands[demand].append(group)
    return demands


_Lifts = tuple[tuple[Stage, Demand], ...]
_known: dict[str, _Lifts] = {}


def _lifts_of(tx: Tx, design_ids: set[str]) -> dict[str, _Lifts]:
    """Designs are large and never change, so each is read once and kept for as long as it is open."""
    global _known
    known = _known
    lifts = {design_id: known[design_id] for design_id in design_ids & known.keys()}
    for batch in batches(design_ids - known.keys()):
        query = select(DesignRow.id, DesignRow.status, col(DesignRow.design)["stages"])
        for design_id, status, stages in tx.db.exec(query.where(col(DesignRow.id).in_(batch))):
            lifts[design_id] = tuple(
                (stage, Demand(DeviceNeed.model_validate(lift["device_need"]), lift["device_count"]))
                for stage, lift in (stages if status == "designed" else {}).items()
            )
    _known = lifts
    return lifts
