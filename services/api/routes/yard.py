"""What becomes of a piece: scrap, dispatch, loads, and moves without approval."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response

from services.api.calls import Call
from services.api.guard import MayCast, MayEngineer, MayRead, RowNumber, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.plant.attention.corrections import Reasoned
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.lifts import loads
from services.plant.lifts.dispatch import dispatch_piece, undo_dispatch
from services.plant.lifts.loads import LoadPieces, LoadQuery, LoadSummary, LoadView, NewLoad, load_view
from services.plant.lifts.moves import MoveView, NewMove, record_move
from services.plant.lifts.pieces import PieceView, piece_view
from services.plant.lifts.readiness import update_readiness
from services.plant.lifts.scrap import Scrapping, scrap_piece, undo_scrap
from services.plant.lifts.undoing import undo_move
from services.store.tables.orders import Piece
from services.store.tables.yard import Load, Move

router = api_router("yard")


class UndoneMove(Outcome, MoveView):
    pass


@router.post("/elements/{id}/scrap", response_model=PieceView)
def post_scrapping(id: str, scrapping: Scrapping, call: MayEngineer) -> Response:
    """With `recast`, `replacement` is the id of the new piece."""
    return _change(call, lambda tx: scrap_piece(tx, id, scrapping))


@router.post("/elements/{id}/scrap/undo", response_model=PieceView)
def post_scrapping_undoing(id: str, undoing: Reasoned, call: MayEngineer) -> Response:
    """Also cancels the replacement, unless that is cast."""
    return _change(call, lambda tx: undo_scrap(tx, id, undoing.reason))


@router.post("/elements/{id}/dispatch", response_model=PieceView)
def post_dispatch(id: str, call: MayCast) -> Response:
    """Refused with 409 unless the piece is fit for its lift on site."""
    return _change(call, lambda tx: dispatch_piece(tx, id))


@router.post("/elements/{id}/dispatch/undo", response_model=PieceView)
def post_dispatch_undoing(id: str, undoing: Reasoned, call: MayEngineer) -> Response:
    return _change(call, lambda tx: undo_dispatch(tx, id, undoing.reason))


@router.post("/elements/{id}/moved", status_code=201, response_model=MoveView)
def post_element_move(id: str, move: NewMove, call: MayCast) -> Response:
    """Records a move that had no approval. It counts as that stage done, and the piece is held."""
    return call.write(lambda tx: MoveView.model_validate(record_move(tx, id, move)))


@router.post("/elements/{id}/moves/{move}/undo", response_model=UndoneMove)
def post_move_undoing(
    id: str, move: RowNumber, undoing: Reasoned, call: MayEngineer, preview: Preview = False
) -> Response:
    def undo(tx: Tx) -> UndoneMove:
        wrong = undo_move(tx, id, move, undoing.reason)
        return UndoneMove(**dict(MoveView.model_validate(tx.require(Move, move, "move"))), wrong_lifts=wrong)

    return write_or_preview(call, undo, preview)


@router.post("/loads", status_code=201, response_model=LoadView)
def post_load(new: NewLoad, call: MayCast) -> Response:
    return call.write(lambda tx: load_view(tx, loads.start_load(tx, new)))


@router.get("/loads")
def get_loads(wanted: Annotated[LoadQuery, Query()], call: MayRead) -> Page[LoadSummary]:
    return call.read(lambda tx: loads.list_loads(tx, wanted))


@router.get("/loads/{id}")
def get_load(id: str, call: MayRead) -> LoadView:
    return call.read(lambda tx: load_view(tx, tx.require(Load, id, "load")))


@router.post("/loads/{id}/elements", response_model=LoadView)
def post_load_elements(id: str, pieces: LoadPieces, call: MayCast) -> Response:
    """Puts all of them on the load, or none."""
    return call.write(lambda tx: load_view(tx, loads.put_on_load(tx, id, pieces.elements)))


@router.delete("/loads/{id}/elements/{element}", response_model=LoadView)
def delete_load_element(id: str, element: str, call: MayCast) -> Response:
    return call.write(lambda tx: load_view(tx, loads.take_off_load(tx, id, element)))


@router.post("/loads/{id}/dispatch", response_model=LoadView)
def post_load_dispatch(id: str, call: MayCast) -> Response:
    """Checks every piece again, and dispatches all of them or none."""
    return call.write(lambda tx: load_view(tx, loads.dispatch_load(tx, id)))


@router.post("/loads/{id}/dispatch/undo", response_model=LoadView)
def post_load_dispatch_undoing(id: str, undoing: Reasoned, call: MayEngineer) -> Response:
    return call.write(lambda tx: load_view(tx, loads.undo_load_dispatch(tx, id, undoing.reason)))


def _change(call: Call, action: Callable[[Tx], Piece]) -> Response:
    def changed(tx: Tx) -> PieceView:
        piece = action(tx)
        update_readiness(tx)
        return piece_view(tx, piece.id)

    return call.write(changed)
