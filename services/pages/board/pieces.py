"""The list of pieces, and a piece's own page."""

from fastapi import Response

from services.pages.board.event_wording import tell
from services.pages.shell.guard import MayCast, MayHold, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.attention.holds import NewHold, open_holds, request_hold
from services.plant.core.paging import Paging
from services.plant.lifts.pieces import PieceQuery, piece_view
from services.plant.lifts.views import LiftQuery, list_lifts
from services.plant.orders.casting import confirm_anchors
from services.plant.orders.designs import stored_line
from services.plant.overview.history import piece_history
from services.plant.overview.standings import ListedPiece, list_standings
from services.store.tables.curing import Pour
from services.store.tables.orders import Piece

router = page_router()

PIECES_A_PAGE = 25


@router.get("/pieces")
def pieces(visit: MayRead) -> Response:
    wanted = visit.query(PieceQuery, limit=PIECES_A_PAGE)
    page = visit.read(lambda tx: list_standings(tx, wanted))
    return visit.page("board/pieces.html", page=page, wanted=wanted)


@router.get("/pieces/{id}")
def piece(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        row, view = tx.require(Piece, id, "piece"), piece_view(tx, id)
        history = piece_history(tx, id, visit.query(Paging))
        return visit.page(
            "board/piece.html",
            piece=row,
            view=view,
            standing=ListedPiece(row, view.gate.get(view.next_stage) if view.next_stage else None),
            line=stored_line(tx, row.design_id) if row.design_id else None,
            pour=tx.db.get(Pour, row.pour_id) if row.pour_id else None,
            holds=open_holds(tx, piece_id=id, pour_id=row.pour_id),
            lifts=list_lifts(tx, LiftQuery(element=id, limit=10)),
            history=history,
            story=tell(history.items),
        )


@router.post("/pieces/{id}/confirm-anchors")
def confirm(id: str, visit: MayCast) -> Response:
    with visit.form:
        visit.write(lambda tx: confirm_anchors(tx, id))
        return visit.redirect(url("/pieces", id), "The anchors are confirmed.")
    return piece(id, visit)


@router.post("/pieces/{id}/hold")
def hold(id: str, visit: MayHold) -> Response:
    with visit.form as form:
        new = form.parse(NewHold, element=id, pour=None)
        visit.write(lambda tx: request_hold(tx, new))
        return visit.redirect(url("/pieces", id), "The piece is on hold.", "warn")
    return piece(id, visit)
