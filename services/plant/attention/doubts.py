"""Doubts: raising one, settling it, and listing them. The rules that find them are in `domain.doubts`."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, and_, or_
from sqlmodel import col, select

from domain.curing.tally import Totals
from domain.doubts.doubt import Doubt, DoubtNote
from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.store.tables.curing import Calibration, Pour
from services.store.tables.doubts import DoubtRow, Withheld
from services.store.tables.orders import Piece

Outcome = Literal["confirmed", "corrected"]

TEST_VOID = "test_void"
"""The kind of a doubt on voiding a test that contradicted the sensors."""

Confirmation = Callable[[Tx, DoubtRow], None]
ON_CONFIRMING: dict[str, Confirmation] = {}


class Readings(NamedTuple):
    """Readings that earn nothing for a pour while a doubt stands."""

    pour_id: str
    sensor_id: str | None
    from_ms: int
    until_ms: int
    kept: Totals | None = None


class DoubtView(BaseModel):
    id: int
    kind: str = Field(examples=["cast_time"])
    message: str
    consequence: str = Field(description="What does not count until it is settled.")
    question: str = Field(description="What an engineer must find out.")
    pour: str | None
    element: str | None
    sensor: str | None
    mix: str | None
    open: bool = Field(
        description="False once it is settled, and while the pour is strong enough without it."
    )
    stops_lift: bool = Field(description="The withheld part is what a lift lacks now.")
    raised_at: datetime
    raised_by: str
    outcome: Outcome | None
    settled_at: datetime | None
    settled_by: str | None
    settled_for: str | None


class DoubtQuery(Paging):
    open: bool | None = None
    stops_lift: bool | None = None
    pour: Label = ""
    mix: Label = ""
    q: Label = ""


def on_confirming(kind: str) -> Callable[[Confirmation], Confirmation]:
    """For a kind whose confirmation does more than end the withholding."""

    def register(action: Confirmation) -> Confirmation:
        ON_CONFIRMING[kind] = action
        return action

    return register


def doubts_known(tx: Tx) -> dict[object, Any]:
    """Where a reader keeps what it has worked out from the doubts, until they change."""
    known: dict[object, Any] = tx.db.info.setdefault("doubts", {})
    return known


def doubts_changed(tx: Tx) -> None:
    doubts_known(tx).clear()


def raise_doubt(
    tx: Tx,
    doubt: Doubt,
    *,
    pour_id: str | None = None,
    piece_id: str | None = None,
    sensor_id: str | None = None,
    test_id: int | None = None,
    log_id: int | None = None,
    calibration_id: int | None = None,
    withholds: Iterable[Readings] = (),
) -> DoubtRow:
    """Withholds the piece or the test that is named; with no pour, all that the calibration shows."""
    row = DoubtRow(
        id=tx.next_number(col(DoubtRow.id)),
        **doubt._asdict(),
        pour_id=pour_id,
        piece_id=piece_id,
        sensor_id=sensor_id,
        test_id=test_id,
        log_id=log_id,
        calibration_id=calibration_id,
        raised_at=tx.now,
        raised_by=tx.by,
    )
    tx.db.add(row)
    tx.db.flush()
    for one in withholds:
        kept = list(one.kept.counts()) if one.kept else None
        tx.db.add(Withheld(doubt_id=row.id, **one._asdict() | {"kept": kept}))
    if pour_id is None:
        calibration = tx.require(Calibration, calibration_id, "calibration")
        calibration.doubted_at = calibration.doubted_at or tx.now
    else:
        for pour in (tx.require(Pour, id, "pour") for id in pours_of(tx, row)):
            pour.doubted_at = pour.doubted_at or tx.now
    doubts_changed(tx)
    tx.emit("doubt.raised", str(row.id), piece=piece_id, **about(tx, row))
    tx.touch(pours=pours_of(tx, row))
    return row


def settle(tx: Tx, row: DoubtRow, outcome: Outcome, reason: str) -> None:
    row.outcome, row.settled_at, row.settled_by, row.settled_for = outcome, tx.now, tx.by, reason
    row.open = row.stops_lift = False
    doubts_changed(tx)
    tx.emit(
        "doubt.settled", str(row.id), piece=row.piece_id, outcome=outcome, reason=reason, **about(tx, row)
    )
    tx.touch(pours=pours_of(tx, row))


def doubts_on(tx: Tx, *, settled_too: bool = False, **entry: object) -> Sequence[DoubtRow]:
    """The unsettled doubts whose columns have these values, such as `test_id=3`."""
    query = select(DoubtRow).filter_by(**entry).order_by(col(DoubtRow.id))
    return tx.db.exec(query if settled_too else query.where(col(DoubtRow.outcome).is_(None))).all()


def settle_as_corrected(tx: Tx, reason: str, **entry: object) -> None:
    for row in doubts_on(tx, settled_too=False, **entry):
        settle(tx, row, "corrected", reason)


def withheld_by(tx: Tx, row: DoubtRow) -> Sequence[Withheld]:
    return tx.db.exec(select(Withheld).where(Withheld.doubt_id == row.id).order_by(col(Withheld.id))).all()


def pours_of(tx: Tx, row: DoubtRow) -> list[str]:
    """Those from which it withholds. For a calibration, those that have a lift left."""
    if row.pour_id is not None:
        return list(dict.fromkeys([row.pour_id, *(one.pour_id for one in withheld_by(tx, row))]))
    left = select(Piece).where(Piece.pour_id == Pour.id, col(Piece.next_stage).is_not(None)).exists()
    return list(tx.db.exec(select(Pour.id).where(Pour.calibration_id == row.calibration_id, left)))


def bearing_on(pour_id: str) -> ColumnElement[bool]:
    calibration = select(Pour.calibration_id).where(Pour.id == pour_id).scalar_subquery()
    return or_(
        col(DoubtRow.pour_id) == pour_id,
        col(DoubtRow.id).in_(select(Withheld.doubt_id).where(Withheld.pour_id == pour_id)),
        and_(
            col(DoubtRow.calibration_id) == calibration,
            col(DoubtRow.pour_id).is_(None),
            col(DoubtRow.test_id).is_(None),
        ),
    )


def note_of(row: DoubtRow) -> DoubtNote:
    return DoubtNote(id=row.id, kind=row.kind, message=row.message, question=row.question)


def doubt_view(tx: Tx, row: DoubtRow) -> DoubtView:
    named = {"pour": row.pour_id, "element": row.piece_id, "sensor": row.sensor_id, "mix": _mix_of(tx, row)}
    return DoubtView.model_validate(row.model_dump() | named)


def open_doubts(tx: Tx, **entry: object) -> list[DoubtView]:
    """For an answer's `doubts`."""
    return [doubt_view(tx, row) for row in doubts_on(tx, settled_too=False, open=True, **entry)]


def raised_now(tx: Tx) -> list[DoubtView]:
    """Those that this transaction has raised, and that are open."""
    ids = (int(event.subject) for event in tx.events if event.type == "liftgate.doubt.raised")
    return [doubt_view(tx, row) for id in ids if (row := tx.require(DoubtRow, id, "doubt")).open]


def list_doubts(tx: Tx, wanted: DoubtQuery) -> Page[DoubtView]:
    query = select(DoubtRow)
    if wanted.open is not None:
        query = query.where(DoubtRow.open == wanted.open)
    if wanted.stops_lift is not None:
        query = query.where(col(DoubtRow.open) if wanted.stops_lift else ~col(DoubtRow.stops_lift))
        query = query.where(DoubtRow.stops_lift == wanted.stops_lift)
    if wanted.pour:
        query = query.where(bearing_on(wanted.pour))
    if wanted.mix:
        versions = select(Calibration.id).where(Calibration.mix_id == wanted.mix)
        query = query.where(col(DoubtRow.calibration_id).in_(versions))
    if wanted.q:
        query = query.where(containing(wanted.q, col(DoubtRow.pour_id), col(DoubtRow.message)))
    return paged(tx, query, col(DoubtRow.id), wanted, lambda row: doubt_view(tx, row), descending=True)


def about(tx: Tx, row: DoubtRow) -> dict[str, object]:
    """The data of a doubt's events."""
    entry = {"pour": row.pour_id, "element": row.piece_id, "sensor": row.sensor_id, "mix": _mix_of(tx, row)}
    return {"doubt": row.id, "kind": row.kind, "message": row.message, **entry}


def _mix_of(tx: Tx, row: DoubtRow) -> str | None:
    return tx.require(Calibration, row.calibration_id, "calibration").mix_id if row.calibration_id else None
