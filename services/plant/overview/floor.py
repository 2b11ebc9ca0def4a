"""The shop floor at a glance: what may be lifted, what is curing and what is stopped."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

from sqlalchemy import ColumnElement, Executable, bindparam, func
from sqlalchemy import select as select_columns
from sqlmodel import col, select

from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.handling import STAGES
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import StageGate
from services.plant.lifts.readiness import Readiness
from services.plant.overview.standings import standings
from services.store.tables.beds import PourPlan
from services.store.tables.curing import Alarm, Calibration, Pour
from services.store.tables.devices import Device
from services.store.tables.lifts import Lift
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.sensors import Probe

MOST_ROWS, NAMED = 6, 2
"""Lots in a table, and pieces that each of them names."""
_MOST_PIECES = 120
_STALLED = datetime.min.replace(tzinfo=UTC)
_ON_A_BED = select(PourPlan).where(PourPlan.pour_id == Pour.id, col(PourPlan.bed_id).is_not(None)).exists()
"""Those show on their beds."""
_STANDS = col(Piece.readiness), col(Piece.next_stage)
_ON_THE_FLOOR = (
    select(*_STANDS, func.count())
    .where(col(Piece.readiness).in_(("ready", "curing", "held", "blocked")))
    .group_by(*_STANDS)
)
_WITH_IDS = select(Piece).where(col(Piece.id).in_(bindparam("ids")))


class Standing(NamedTuple):
    """As much of a piece as a list needs."""

    id: str
    pour_id: str
    order_id: str
    mark: str
    next_stage: str
    readiness: str


class Lot(NamedTuple):
    """Pieces of one mark and pour that stand alike."""

    pieces: list[Standing]
    gate: StageGate
    whole: bool
    """False if it may have more pieces than were looked at."""


class ShopFloor(NamedTuple):
    counts: Counter[str]
    """Pieces by readiness."""
    to_demould: int
    ready: list[Lot]
    curing: list[Lot]
    stopped: list[Lot]
    open_alarms: int
    troubled_orders: int


def survey_floor(tx: Tx) -> ShopFloor:
    counted = {(readiness, stage): n for readiness, stage, n in tx.db.exec(_ON_THE_FLOOR)}
    counts: Counter[str] = Counter()
    for (readiness, _), pieces in counted.items():
        counts[readiness] += pieces

    def lots(*states: Readiness, most: int = MOST_ROWS) -> list[Lot]:
        wanted = [(state, stage) for stage in STAGES for state in states if (state, stage) in counted]
        return _lots(tx, _first_pieces(tx, wanted), most)

    return ShopFloor(
        counts=counts,
        to_demould=counted.get(("ready", "demould"), 0),
        ready=[lot for lot in lots("ready") if lot.gate.ready],
        curing=sorted(lots("curing", most=2 * MOST_ROWS), key=_stalled_first)[:MOST_ROWS],
        stopped=lots("held", "blocked"),
        open_alarms=tx.db.exec(select(func.count()).where(col(Alarm.open))).one(),
        troubled_orders=tx.db.exec(select(func.count()).where(OrderRow.status == "attention")).one(),
    )


def first_steps(tx: Tx) -> dict[str, bool] | None:
    """Which steps towards a first lift are done; None once a lift has been approved."""
    approved = select(Lift.id).where(col(Lift.status).in_(("approved", "completed")))
    if tx.db.exec(approved.limit(1)).first():
        return None
    signs = {
        "order": select(OrderRow.id),
        "mix": select(Calibration.mix_id),
        "pour": select(Pour.id),
        "strength": select(Piece.id).where(Piece.readiness == "ready"),
        "devices": select(Device.serial).where(Device.standing == "passed"),
    }
    return {step: tx.db.exec(sign.limit(1)).first() is not None for step, sign in signs.items()}


def _first_pieces(tx: Tx, wanted: Sequence[tuple[str, str]]) -> list[Standing]:
    pieces: list[Standing] = []
    silent_before_ms = to_ms(tx.now) - LONGEST_INTERVAL_MS
    for readiness, stage in wanted:
        limits = {"most": _MOST_PIECES - len(pieces), "silent_before_ms": silent_before_ms}
        pieces += map(Standing._make, tx.db.connection().execute(_in_turn(readiness, stage), limits).all())
    return pieces


@cache
def _in_turn(readiness: str, stage: str) -> Executable:
    """Moulds are wanted back, so their oldest lead. In the yard the newest do: old ones may have left."""
    query = select_columns(*(getattr(Piece, name) for name in Standing._fields))
    query = query.where(col(Piece.readiness) == readiness, col(Piece.next_stage) == stage)
    if readiness == "curing":
        query = query.join(Pour, col(Pour.id) == Piece.pour_id)
        if stage == "demould":
            query = query.where(~_ON_A_BED).order_by(_has_silent_probe().desc())
        query = query.order_by(col(Pour.cast_at))
    order = col(Piece.number) if stage == "demould" else col(Piece.number).desc()
    return query.order_by(order).limit(bindparam("most"))


def _has_silent_probe() -> ColumnElement[bool]:
    last_ms = func.coalesce(Probe.accepted_ms, Probe.start_ms)
    counted = select(Probe.id).where(Probe.pour_id == Pour.id, col(Probe.discounted_at).is_(None))
    return counted.where(last_ms < bindparam("silent_before_ms")).exists()


def _stalled_first(lot: Lot) -> tuple[bool, datetime]:
    """Moulds before the yard, and in each what has no forecast before the soonest."""
    return lot.pieces[0].next_stage != "demould", lot.gate.ready_at or _STALLED


def _lots(tx: Tx, pieces: Sequence[Standing], most: int) -> list[Lot]:
    """The gate is asked about each piece that is stopped or may be named. The others follow those."""
    batches = defaultdict(list)
    for one in pieces:
        batches[one.pour_id, one.order_id, one.mark, one.next_stage].append(one)
    shown = list(batches.items())[:most]
    asked = [one for _, batch in shown for one in (batch[:NAMED] if _run_their_course(batch) else batch)]
    gates = _gates(tx, asked)
    # Where the first ones differ, later ones move up to be named.
    mixed = [batch for _, batch in shown if gates[batch[0].id] != gates[batch[:NAMED][-1].id]]
    gates |= _gates(tx, [one for batch in mixed for one in batch if one.id not in gates])
    lots: dict[tuple[object, ...], Lot] = {}
    for key, batch in shown:
        for piece in batch:
            if gate := gates.get(piece.id) or gates[batch[0].id]:
                alike = (*key, gate.required_cube_mpa, *gate.reasons)
                lots.setdefault(alike, Lot([], gate, len(pieces) < _MOST_PIECES)).pieces.append(piece)
    return list(lots.values())[:most]


def _gates(tx: Tx, asked: Sequence[Standing]) -> dict[str, StageGate | None]:
    pieces = tx.db.exec(_WITH_IDS, params={"ids": [one.id for one in asked]}).all() if asked else []
    return {piece.id: gate for piece, gate in standings(tx, pieces)}


def _run_their_course(pieces: Sequence[Standing]) -> bool:
    return all(piece.readiness in ("ready", "curing") for piece in pieces)
