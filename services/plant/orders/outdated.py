"""Designs that a new catalogue no longer supports. They keep their version, and their pieces are held."""

from sqlmodel import col, select

from domain.anchors.catalogue import Catalogue
from domain.design.designer import recheck
from services.plant.attention.holds import place_hold
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY, stored_design, stored_line
from services.store.tables.lifts import Lift
from services.store.tables.orders import Hold, Piece

CAUSE = "catalogue"


def hold_outdated_pieces(tx: Tx, old: Catalogue, new: Catalogue) -> None:
    """Checks again each piece, still to be lifted, whose anchor has other figures than before."""
    changed = {
        anchor.article
        for anchor in old.anchors
        if (now := new.find(anchor.article)) is None or now.ratings != anchor.ratings
    }
    if not changed:
        return

    approved = col(Piece.id).in_(select(Lift.piece_id).where(Lift.status == "approved"))
    affected = select(Piece.id, Piece.design_id).where(
        col(Piece.readiness).not_in(("done", "cancelled")) | approved,
        col(Piece.anchors)["article"].as_string().in_(changed),
    )
    for piece_id, design_id in tx.db.exec(affected).all():
        if design_id is not None and (reason := _finding(tx, new, design_id)):
            place_hold(tx, CAUSE, reason, piece_id=piece_id)


def hold_if_outdated(tx: Tx, piece: Piece, catalogue: Catalogue) -> None:
    if reason := hold_due(tx, piece, catalogue):
        place_hold(tx, CAUSE, reason, piece_id=piece.id)


def hold_due(tx: Tx, piece: Piece, catalogue: Catalogue) -> str | None:
    """Why a piece that was passed over as finished is to be held. An ended hold stays ended."""
    if piece.design_id is None or stored_design(tx, piece.design_id).catalogue_version == catalogue.version:
        return None
    if (reason := _finding(tx, catalogue, piece.design_id)) is None:
        return None
    placed = select(Hold.id).where(
        Hold.piece_id == piece.id,
        Hold.cause == CAUSE,
        (col(Hold.reason) == reason) | col(Hold.ended_at).is_(None),
    )
    return reason if tx.db.exec(placed).first() is None else None


def _finding(tx: Tx, catalogue: Catalogue, design_id: str) -> str | None:
    """Kept for the transaction, since many pieces share a design."""
    found: dict[str, str | None] = tx.db.info.setdefault(("outdated", catalogue.version), {})
    if design_id not in found:
        found[design_id] = _check_again(tx, catalogue, design_id)
    return found[design_id]


def _check_again(tx: Tx, catalogue: Catalogue, design_id: str) -> str | None:
    design = stored_design(tx, design_id)
    if design.anchor is None:
        return None
    again = recheck(stored_line(tx, design_id), design.anchor, DESIGN_POLICY.read(tx), catalogue)
    about = f"In version {catalogue.version} of the catalogue, {design.anchor.article}"
    if again.status != "designed":
        return f"{about} no longer passes. {' '.join(again.reasons)}"
    return None if design.demands_as_much_as(again) else f"{about} needs more than the design asks for."
