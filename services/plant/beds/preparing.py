"""Getting a bed ready for its concrete. A piece that is only prepared is not cast, and earns nothing."""

import json
from collections.abc import Collection
from hashlib import sha256
from typing import NamedTuple

from sqlalchemy import delete
from sqlmodel import col, select
from sqlmodel.sql.expression import Select

from domain.errors import BadInput, Conflict, NotFound
from services.plant.beds.register import bed_to_cast_on, require_bed
from services.plant.core.labels import find_label
from services.plant.core.tx import Tx
from services.plant.orders.designs import stored_line
from services.plant.orders.lines import piece_facts
from services.plant.orders.pieces import NOT_CAST
from services.store.tables.beds import PreparedPiece
from services.store.tables.orders import Piece

MOST_ON_A_BED = 200


class Prepared(NamedTuple):
    piece: Piece
    row: PreparedPiece
    to_see: str | None
    """A digest of the piece's shape and anchors. None unless it has a passing design."""

    @property
    def has_anchors(self) -> bool:
        return self.to_see is not None

    @property
    def as_shown(self) -> str:
        return f"{self.piece.id}:{self.to_see}"

    @property
    def confirmed(self) -> bool:
        """A change of either takes the confirmation away: the mould was built before it."""
        return self.has_anchors and self.row.seen == self.to_see


def prepared_on(tx: Tx, bed_id: str) -> list[Prepared]:
    """In the order of scanning. One that was cancelled since stays in view, so that somebody notices."""
    rows = tx.db.exec(_waiting_on(bed_id))
    digests: dict[str | None, str | None] = {}
    prepared = []
    for piece, row in rows.all():
        if piece.design_id not in digests:
            digests[piece.design_id] = _digest(tx, piece)
        prepared.append(Prepared(piece, row, digests[piece.design_id]))
    return prepared


def prepare_piece(tx: Tx, bed_id: str, code: str) -> str:
    """Puts the piece with this label on the bed, and says what was done. A second scan changes nothing."""
    bed, piece = bed_to_cast_on(tx, bed_id), piece_to_cast(tx, code)
    row, name = tx.db.get(PreparedPiece, piece.id), f"{piece.id} ({piece.mark})"
    if row is not None and row.bed_id == bed.id:
        return f"{name} is already on this bed."
    if len(tx.db.exec(_waiting_on(bed.id)).all()) >= MOST_ON_A_BED:
        raise Conflict(f"a bed takes {MOST_ON_A_BED} pieces at most")
    before = row.bed_id if row else None
    tx.db.merge(PreparedPiece(piece_id=piece.id, bed_id=bed.id, prepared_at=tx.now, seen=None, seen_by=None))
    if before:
        _announce(tx, before)
    _announce(tx, bed.id)
    return f"{name} is moved here from {before}." if before else f"{name} is added."


def remove_piece(tx: Tx, bed_id: str, piece_id: str) -> None:
    bed = require_bed(tx, bed_id)
    on_the_bed = col(PreparedPiece.bed_id) == bed.id, col(PreparedPiece.piece_id) == piece_id
    if tx.db.exec(delete(PreparedPiece).where(*on_the_bed)).rowcount:
        _announce(tx, bed.id)


def confirm_prepared_anchors(tx: Tx, bed_id: str, shown: Collection[str]) -> None:
    """`shown` has the `as_shown` of each piece that the person had before them. No other is confirmed."""
    bed = require_bed(tx, bed_id)
    waiting = [one for one in prepared_on(tx, bed.id) if one.has_anchors and not one.confirmed]
    if {one.as_shown for one in waiting} - set(shown):
        raise Conflict("the pieces or their designs have changed: check the list, and confirm again")
    for one in waiting:
        one.row.seen, one.row.seen_by = one.to_see, tx.by
    if waiting:
        _announce(tx, bed.id, anchors_confirmed=[one.piece.id for one in waiting])


def _digest(tx: Tx, piece: Piece) -> str | None:
    """Not the design's id, which every revision of the order changes."""
    if piece.design_id is None or piece.anchors is None:
        return None
    facts = piece_facts(stored_line(tx, piece.design_id))
    return sha256(json.dumps([facts, piece.anchors], sort_keys=True).encode()).hexdigest()[:24]


def piece_to_cast(tx: Tx, code: str) -> Piece:
    if (found := find_label(tx, code)) is None:
        raise NotFound(f"no piece has the label '{code[:100]}'")
    if found.kind != "piece":
        raise BadInput(f"'{found.id}' is a {found.kind}, not a piece")
    piece = tx.require(Piece, found.id, "piece")
    if piece.scrapped_at is not None:
        instead = f": cast {piece.replacement_id} in its place" if piece.replacement_id else ""
        raise Conflict(f"{piece.id} is scrapped{instead}")
    if piece.pour_id is not None:
        raise Conflict(f"{piece.id} is already cast, in pour {piece.pour_id}: check the label")
    if piece.cancelled:
        raise Conflict(f"{piece.id} is cancelled: do not cast it")
    return piece


def _waiting_on(bed_id: str) -> Select[Piece, PreparedPiece]:
    query = select(Piece, PreparedPiece).join(PreparedPiece, col(PreparedPiece.piece_id) == Piece.id)
    waiting = query.where(PreparedPiece.bed_id == bed_id, NOT_CAST)
    return waiting.order_by(col(PreparedPiece.prepared_at), col(Piece.number))


def _announce(tx: Tx, bed_id: str, anchors_confirmed: Collection[str] = ()) -> None:
    pieces = [piece.id for piece, _ in tx.db.exec(_waiting_on(bed_id))]
    tx.emit("bed.prepared", bed_id, bed=bed_id, elements=pieces, anchors_confirmed=list(anchors_confirmed))
