"""Loads. Each piece is checked as it is put on, and all of them again as the load leaves."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.errors import BadInput, Conflict, Fault
from domain.model import Id, Label, Model
from services.plant.core.labels import find_piece
from services.plant.core.numbering import numbered
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.lifts.dispatch import against_dispatch, dispatch_faults, send_off, undo_dispatch, unload
from services.plant.lifts.evidence import design_of, read_ahead
from services.plant.orders.pieces import piece_data
from services.store.tables.orders import OrderRow, Piece
from services.store.tables.yard import Load

MOST_ON_A_LOAD = 100


class LoadPieces(Model):
    elements: tuple[Id, ...] = Field(min_length=1, max_length=MOST_ON_A_LOAD, examples=[["P-00001"]])


class NewLoad(Model):
    note: Label = Field(default="", description="The vehicle or the site.", examples=["Truck 4"])
    elements: tuple[Id, ...] = Field(default=(), max_length=MOST_ON_A_LOAD, examples=[[]])


class LoadedPiece(BaseModel):
    id: str
    mark: str
    order: str
    project: str
    weight_kn: float | None
    stopped_by: list[str] = Field(description="Why it may not leave, or be lifted on site, as of now.")


class LoadSummary(BaseModel):
    id: str
    note: str
    pieces: int
    created_at: datetime
    created_by: str
    dispatched_at: datetime | None
    dispatched_by: str | None


class LoadView(LoadSummary):
    elements: list[LoadedPiece]


class LoadQuery(Paging):
    q: Label = ""


def pieces_on(tx: Tx, load_id: str) -> Sequence[Piece]:
    return tx.db.exec(select(Piece).where(Piece.load_id == load_id).order_by(col(Piece.number))).all()


def start_load(tx: Tx, new: NewLoad) -> Load:
    number = tx.next_number(col(Load.number))
    load = Load(
        id=numbered(tx, "LD", number), number=number, note=new.note, created_at=tx.now, created_by=tx.by
    )
    tx.db.add(load)
    tx.emit("load.started", load.id, load=load.id, note=load.note)
    return put_on_load(tx, load.id, new.elements)


def put_on_load(tx: Tx, load_id: str, codes: Sequence[str]) -> Load:
    """All of them or none. One that is on it already stays."""
    load = _waiting(tx, load_id)
    pieces: dict[str, Piece] = {}
    unknown, refused = [], []
    for index, code in enumerate(codes):
        field = f"elements[{index}]"
        if (piece := find_piece(tx, code)) is None:
            unknown.append(Fault(field, f"no piece has the label '{code}'"))
        elif piece.load_id == load.id:
            continue
        elif piece.dispatched_at is not None:
            refused.append(Fault(field, f"{piece.id} is already dispatched"))
        elif piece.load_id is not None:
            refused.append(Fault(field, f"{piece.id} is on load {piece.load_id}: take it off that first"))
        else:
            refused += dispatch_faults(tx, piece, field)
            pieces[piece.id] = piece
    if unknown or refused:
        raise (BadInput if unknown else Conflict)(faults=unknown + refused)
    if _count(tx, load) + len(pieces) > MOST_ON_A_LOAD:
        raise Conflict(f"a load takes at most {MOST_ON_A_LOAD} pieces: start another", field="elements")
    for piece in pieces.values():
        piece.load_id = load.id
        tx.emit("element.loaded", piece.id, piece=piece.id, load=load.id, **piece_data(piece))
    return load


def take_off_load(tx: Tx, load_id: str, piece_id: str) -> Load:
    load, piece = _waiting(tx, load_id), tx.require(Piece, piece_id, "element")
    if piece.load_id == load.id:
        unload(tx, piece)
    return load


def dispatch_load(tx: Tx, load_id: str) -> Load:
    """Doing it again is harmless."""
    load = tx.require(Load, load_id, "load")
    if load.dispatched_at is not None:
        return load
    if not (pieces := pieces_on(tx, load.id)):
        raise Conflict(f"load {load.id} has no pieces: scan them onto it first")
    if faults := [fault for piece in pieces for fault in dispatch_faults(tx, piece)]:
        raise Conflict(faults=faults)
    load.dispatched_at, load.dispatched_by = tx.now, tx.by
    tx.emit("load.dispatched", load.id, load=load.id, elements=[piece.id for piece in pieces])
    for piece in pieces:
        send_off(tx, piece)
    return load


def undo_load_dispatch(tx: Tx, load_id: str, reason: str) -> Load:
    """The load waits again, with its pieces on it."""
    load = tx.require(Load, load_id, "load")
    if load.dispatched_at is None:
        raise Conflict(f"load {load.id} is not dispatched")
    load.dispatched_at = load.dispatched_by = None
    tx.emit("load.dispatch_undone", load.id, load=load.id, reason=reason)
    for piece in pieces_on(tx, load.id):
        undo_dispatch(tx, piece.id, reason, keep_on_load=True)
    return load


def load_view(tx: Tx, load: Load) -> LoadView:
    pieces = pieces_on(tx, load.id)
    read_ahead(tx, pieces)
    loaded = [
        LoadedPiece(
            id=piece.id,
            mark=piece.mark,
            order=piece.order_id,
            project=tx.require(OrderRow, piece.order_id, "order").project,
            weight_kn=design.weight_kn if (design := design_of(tx, piece)) else None,
            stopped_by=against_dispatch(tx, piece),
        )
        for piece in pieces
    ]
    return LoadView(**load.model_dump(), pieces=len(pieces), elements=loaded)


def list_loads(tx: Tx, wanted: LoadQuery) -> Page[LoadSummary]:
    def show(load: Load) -> LoadSummary:
        return LoadSummary(**load.model_dump(), pieces=_count(tx, load))

    query = (
        select(Load).where(containing(wanted.q, col(Load.id), col(Load.note))) if wanted.q else select(Load)
    )
    return paged(tx, query, col(Load.number), wanted, show, descending=True)


def _count(tx: Tx, load: Load) -> int:
    return tx.db.exec(select(func.count()).where(Piece.load_id == load.id)).one()


def _waiting(tx: Tx, load_id: str) -> Load:
    load = tx.require(Load, load_id, "load")
    if load.dispatched_at is not None:
        raise Conflict(f"load {load.id} has left. An engineer can undo its dispatch")
    return load
