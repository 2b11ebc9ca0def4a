"""What the lifts that open orders have yet to make will ask of the devices."""

import json
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import func
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.devices.matching import DeviceNeed
from domain.handling import STAGES, Stage
from services.plant.core.batches import batches
from services.plant.core.tx import Tx
from services.plant.lifts.readiness import Readiness
from services.store.tables.orders import DesignRow, Piece

# In the order of an index, which then answers alone and passes over the pieces that are finished.
_ALIKE = col(Piece.readiness), col(Piece.next_stage), col(Piece.design_id), col(Piece.order_id)
_OPEN: tuple[Readiness, ...] = ("planned", "curing", "ready", "held", "blocked")
_WAITING = (
    select_columns(*_ALIKE, func.count())
    .where(col(Piece.readiness).in_(_OPEN), col(Piece.design_id).is_not(None))
    .group_by(*_ALIKE)
)


class Demand(NamedTuple):
    """The devices of one lift."""

    need: DeviceNeed
    devices: int


class Waiting(NamedTuple):
    """Pieces of one design that stand alike."""

    readiness: Readiness
    next_stage: Stage
    design_id: str
    order_id: str
    pieces: int


def open_demands(tx: Tx) -> dict[Demand, list[Waiting]]:
    """Each kind of lift still to be made, with the pieces that will make it."""
    groups = list(map(Waiting._make, tx.db.connection().execute(_WAITING).all()))
    lifts = _lifts_of(tx, {group.design_id for group in groups})
    alike = defaultdict(list)
    for group in groups:
        alike[lifts[group.design_id], group.next_stage].append(group)
    demands: dict[Demand, list[Waiting]] = defaultdict(list)
    for (stages, next_stage), waiting in alike.items():
        for stage, demand in _demands(stages):
            if STAGES.index(stage) >= STAGES.index(next_stage):
                demands[demand] += waiting
    return demands


_known: dict[str, str] = {}


def _lifts_of(tx: Tx, design_ids: set[str]) -> dict[str, str]:
    """What each design's lifts ask for, as JSON, which is quick to compare.

    Designs are large and never change, so each is read once and kept for as long as it is open.
    """
    global _known
    known = _known
    lifts = {design_id: known[design_id] for design_id in design_ids & known.keys()}
    for batch in batches(design_ids - known.keys()):
        query = select(DesignRow.id, DesignRow.status, col(DesignRow.design)["stages"])
        for design_id, status, stages in tx.db.exec(query.where(col(DesignRow.id).in_(batch))):
            designed = stages.items() if status == "designed" else ()
            lifts[design_id] = json.dumps(
                [(stage, lift["device_need"], lift["device_count"]) for stage, lift in designed]
            )
    _known = lifts
    return lifts


@lru_cache(maxsize=4096)
def _demands(lifts: str) -> list[tuple[Stage, Demand]]:
    return [
        (stage, Demand(DeviceNeed.model_validate(need), count)) for stage, need, count in json.loads(lifts)
    ]
