"""Pieces, which the API calls elements."""

from typing import Annotated

from fastapi import Query, Response

from domain.design.result import Design
from services.api.guard import MayCast, MayEngineer, MayRead, api_router
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.lifts.pieces import PieceQuery, PieceSummary, PieceView, list_pieces, piece_view
from services.plant.lifts.readiness import update_readiness
from services.plant.orders.as_cast import CastAnchors, record_anchors
from services.plant.orders.casting import confirm_anchors

router = api_router("elements")


@router.get("/elements")
def get_elements(wanted: Annotated[PieceQuery, Query()], call: MayRead) -> Page[PieceSummary]:
    return call.read(lambda tx: list_pieces(tx, wanted))


@router.get("/elements/{id}")
def get_element(id: str, call: MayRead) -> PieceView:
    """The piece's design, and what the gate says of each stage, devices aside."""
    return call.read(lambda tx: piece_view(tx, id))


@router.post("/elements/{id}/confirm-anchors", response_model=PieceView)
def post_anchor_confirmation(id: str, call: MayCast) -> Response:
    """Confirms that the anchors of the design were cast in."""

    def confirm(tx: Tx) -> PieceView:
        confirm_anchors(tx, id)
        update_readiness(tx)
        return piece_view(tx, id)

    return call.write(confirm)


@router.post("/elements/{id}/anchors", status_code=201, response_model=Design)
def post_element_anchors(id: str, record: CastAnchors, call: MayEngineer) -> Response:
    """Records the anchors cast in. Unless the answer's status is `designed`, no lift is approved."""
    return call.write(lambda tx: record_anchors(tx, id, record))
