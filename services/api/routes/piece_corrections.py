"""Putting right what the record says of one piece."""

from fastapi import Response

from services.api.guard import MayEngineer, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned
from services.plant.lifts.pieces import PieceSummary
from services.plant.orders.corrections import CorrectedPiece, PieceCorrection, correct_piece, reinstate_piece

router = api_router("elements")


class PieceOutcome(Outcome, CorrectedPiece):
    pass


@router.post("/elements/{id}/correct", response_model=PieceOutcome)
def post_piece_correction(
    id: str, correction: PieceCorrection, call: MayEngineer, preview: Preview = False
) -> Response:
    """Says which line a cast piece belongs to, or how it was really made. Its anchors are checked again."""
    return write_or_preview(call, lambda tx: PieceOutcome(**dict(correct_piece(tx, id, correction))), preview)


@router.post("/elements/{id}/reinstate", response_model=PieceSummary)
def post_piece_reinstatement(id: str, why: Reasoned, call: MayEngineer) -> Response:
    """Takes back the cancellation of a piece that was already cast, so that it can join its pour."""
    return call.write(lambda tx: PieceSummary.model_validate(reinstate_piece(tx, id, why)))
