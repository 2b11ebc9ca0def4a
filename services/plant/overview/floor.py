"""The shop floor at a glance: what may be lifted, what is curing and what is stopped."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, or_
from sqlmodel import col, select

from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.handling import STAGES
from services.plant.core.events import newest_sequence
from services.plant.core.recent import recent
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import StageGate
from services.plant.lifts.readiness import Readiness
from services.plant.overview.shortages import Shortage, list_shortages
from services.plant.overview.standings import standings
from services.store.tables.beds import PourPlan
from services.store.tables.curing import Alarm, Calibration, Pour
from services.store.tables.devices import Device
from services.store.tables.lifts import Lift
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.record import Event
from services.store.tables.sensors import Probe

MOST_ROWS, NAMED = 6, 2
"""Lots in a table, and pieces that each of them names."""
_MOST_PIECES = 120
_STALLED = datetime.min.replace(tzinfo=UTC)
_ON_A_BED = select(PourPlan).where(PourPlan.pour_id == Pour.id, col(PourPlan.bed_id).is_not(None)).exists()
"""Those show on their beds."""


class Lot(NamedTuple):
    """Pieces of one mark and pour that stand alike."""

    pieces: list[Piece]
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
    stands = col(Piece.readiness), col(Piece.next_stage)
    on_floor = select(*stands, func.count()).where(stands[0].in_(("ready", "curing", "held", "blocked")))
    counted = {(readiness, stage): n for readiness, stage, n in tx.db.exec(on_floor.group_by(*stands))}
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


def recent_shortages(tx: Tx) -> list[Shortage]:
    """They take a pass over every open piece, and lifts and readings hardly change them."""
    causes = (col(Event.type).startswith(f"liftgate.{topic}.") for topic in ("order", "device", "catalogue"))
    latest = select(func.max(Event.sequence)).where(Event.sequence > newest_sequence(tx) - 1000, or_(*causes))
    return recent(tx, "shortages", tx.db.exec(latest).one(), lambda: list_shortages(tx))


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


def _first_pieces(tx: Tx, wanted: Sequence[tuple[str, str]]) -> list[Piece]:
    """Moulds are wanted back, so their oldest lead. In the yard the newest do: old ones may have left."""
    pieces: list[Piece] = []
    for readiness, stage in wanted:
        query = select(Piece).where(Piece.readiness == readiness, Piece.next_stage == stage)
        if readiness == "curing":
            query = query.join(Pour, col(Pour.id) == Piece.pour_id)
            if stage == "demould":
                query = query.where(~_ON_A_BED).order_by(_has_silent_probe(tx).desc())
            query = query.order_by(col(Pour.cast_at))
        order = col(Piece.number) if stage == "demould" else col(Piece.number).desc()
        pieces += tx.db.exec(query.order_by(order).limit(_MOST_PIECES - len(pieces)))
    return pieces


def _has_silent_probe(tx: Tx) -> ColumnElement[bool]:
    last_ms = func.coalesce(Probe.accepted_ms, Probe.start_ms)
    counted = select(Probe.id).where(Probe.pour_id == Pour.id, col(Probe.discounted_at).is_(None))
    return counted.where(last_ms < to_ms(tx.now) - LONGEST_INTERVAL_MS).exists()


def _stalled_first(lot: Lot) -> tuple[bool, datetime]:
    """Moulds before the yard, and in each what has no forecast before the soonest."""
    return lot.pieces[0].next_stage != "demould", lot.gate.ready_at or _STALLED


def _lots(tx: Tx, pieces: Sequence[Piece], most: int) -> list[Lot]:
    """The gate is asked about each piece that is stopped or may be named. The others follow those."""
    batches = defaultdict(list)
    for one in pieces:
        batches[one.pour_id, one.order_id, one.mark, one.next_stage].append(one)
    shown = list(batches.items())[:most]
    asked = [one for _, batch in shown for one in (batch[:NAMED] if _run_their_course(batch) else batch)]
    gates = {piece.id: gate for piece, gate in standings(tx, asked)}
    # Where the first ones differ, later ones move up to be named.
    mixed = [batch for _, batch in shown if gates[batch[0].id] != gates[batch[:NAMED][-1].id]]
    rest = [one for batch in mixed for one in batch if one.id not in gates]
    gates |= {piece.id: gate for piece, gate in standings(tx, rest)}
    lots: dict[tuple[object, ...], Lot] = {}
    for key, batch in shown:
        for piece in batch:
            if gate := gates.get(piece.id) or gates[batch[0].id]:
                alike = (*key, gate.required_cube_mpa, *gate.reasons)
                lots.setdefault(alike, Lot([], gate, len(pieces) < _MOST_PIECES)).pieces.append(piece)
    return list(lots.values())[:most]


def _run_their_course(pieces: Sequence[Piece]) -> bool:
    return all(piece.readiness in ("ready", "curing") for piece in pieces)
