"""Dispatch: a piece leaves the plant only when the gate would allow its lift on site."""

from domain.errors import Conflict, Fault
from domain.gate.decision import piece_reasons
from services.plant.attention.corrections import note_correction
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import piece_evidence
from services.plant.orders.outdated import hold_if_outdated
from services.plant.orders.pieces import piece_data
from services.store.tables.orders import Piece

_FOR_DISPATCH = {"stage_order": "The piece is still in its mould.", "scrapped": "The piece is scrapped."}


def against_dispatch(tx: Tx, piece: Piece) -> list[str]:
    reasons = piece_reasons("site", piece_evidence(tx, piece, ["site"])["site"])
    return [
        _FOR_DISPATCH.get(reason.code, reason.message.replace("this lift", "its lift on site"))
        for reason in reasons
    ]


def dispatch_faults(tx: Tx, piece: Piece, field: str = "") -> list[Fault]:
    hold_if_outdated(tx, piece)
    against = against_dispatch(tx, piece)
    return [Fault(field, " ".join([f"{piece.id} cannot be dispatched.", *against]))] if against else []


def dispatch_piece(tx: Tx, piece_id: str) -> Piece:
    """Doing it again is harmless. A piece that waited on a load leaves without it."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.dispatched_at is None:
        if faults := dispatch_faults(tx, piece):
            raise Conflict(faults=faults)
        unload(tx, piece)
        send_off(tx, piece)
    return piece


def send_off(tx: Tx, piece: Piece) -> None:
    piece.dispatched_at = tx.now
    tx.emit("element.dispatched", piece.id, piece=piece.id, load=piece.load_id, **piece_data(piece))
    tx.touch(pieces=[piece.id])


def undo_dispatch(tx: Tx, piece_id: str, reason: str, *, keep_on_load: bool = False) -> Piece:
    """For a piece that never left, or that came back."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.dispatched_at is None:
        raise Conflict(f"{piece.id} is not dispatched")
    load_id, change = piece.load_id, f"{piece.id} is at the plant, and not dispatched."
    return_to_plant(tx, piece, reason)
    if keep_on_load:
        piece.load_id = load_id
    elif load_id is not None:
        change += f" It leaves load {load_id}."
    note_correction(tx, [piece.id], change, reason)
    return piece


def return_to_plant(tx: Tx, piece: Piece, reason: str) -> None:
    if piece.dispatched_at is None:
        unload(tx, piece)
        return
    about = {**piece_data(piece), "load": piece.load_id, "reason": reason}
    tx.emit("element.dispatch_undone", piece.id, piece=piece.id, **about)
    piece.dispatched_at = piece.load_id = None
    tx.touch(pieces=[piece.id])


def unload(tx: Tx, piece: Piece) -> None:
    """Takes it off the load that it waits on, if any."""
    if piece.load_id is not None and piece.dispatched_at is None:
        tx.emit("element.unloaded", piece.id, piece=piece.id, load=piece.load_id, **piece_data(piece))
        piece.load_id = None
