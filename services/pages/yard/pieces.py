"""The forms on a piece's page that scrap it, dispatch it or record a move, and that take each back."""

from collections.abc import Callable
from typing import TypeVar

from fastapi import Response
from pydantic import BaseModel

from services.api.guard import RowNumber
from services.pages.board.pieces import piece
from services.pages.doubts.asking import save_or_ask
from services.pages.shell.guard import MayCast, MayEngineer, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.attention.corrections import Reasoned
from services.plant.core.tx import Tx
from services.plant.lifts.dispatch import dispatch_piece, undo_dispatch
from services.plant.lifts.moves import NewMove, record_move
from services.plant.lifts.scrap import Scrapping, scrap_piece, undo_scrap
from services.plant.lifts.undoing import undo_move

Typed = TypeVar("Typed", bound=BaseModel)

router = page_router()


@router.post("/pieces/{id}/scrap")
def scrap(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        scrapping = form.parse(Scrapping)
        new = visit.write(lambda tx: scrap_piece(tx, id, scrapping)).replacement_id
        return visit.redirect(
            url("/pieces", id), f"Scrapped. Cast {new} in its place." if new else "Scrapped."
        )
    return piece(id, visit)


@router.post("/pieces/{id}/dispatch")
def dispatch(id: str, visit: MayCast) -> Response:
    with visit.form:
        visit.write(lambda tx: dispatch_piece(tx, id))
        return visit.redirect(url("/pieces", id), "The piece is dispatched.")
    return piece(id, visit)


@router.post("/pieces/{id}/moved")
def moved(id: str, visit: MayCast) -> Response:
    return _shown_first(id, visit, "Record a move of", NewMove, lambda tx, move: record_move(tx, id, move))


@router.post("/pieces/{id}/scrap/undo")
def unscrap(id: str, visit: MayEngineer) -> Response:
    return _shown_first(
        id, visit, "Undo the scrapping of", Reasoned, lambda tx, w: undo_scrap(tx, id, w.reason)
    )


@router.post("/pieces/{id}/dispatch/undo")
def undispatch(id: str, visit: MayEngineer) -> Response:
    return _shown_first(
        id, visit, "Undo the dispatch of", Reasoned, lambda tx, why: undo_dispatch(tx, id, why.reason)
    )


@router.post("/pieces/{id}/moves/{move}/undo")
def unmove(id: str, move: RowNumber, visit: MayEngineer) -> Response:
    return _shown_first(
        id, visit, "Undo a move of", Reasoned, lambda tx, why: undo_move(tx, id, move, why.reason)
    )


def _shown_first(
    id: str, visit: Visit, title: str, model: type[Typed], action: Callable[[Tx, Typed], object]
) -> Response:
    with visit.form as form:
        typed = form.parse(model)
        return save_or_ask(
            visit,
            lambda tx: action(tx, typed),
            lambda _: visit.redirect(url("/pieces", id), "It is on the record."),
            back=lambda: piece(id, visit),
            title=f"{title} {id}",
            always=True,
        )
    return piece(id, visit)
