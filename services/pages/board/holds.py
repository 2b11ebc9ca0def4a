"""Holds, and their ending."""

from fastapi import Response
from sqlmodel import select

from services.api.guard import RowNumber
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.attention.holds import HoldEnding, HoldQuery, HoldView, end_hold, list_holds
from services.store.tables.lifts import COMPLETED, Lift
from services.store.tables.orders import Hold

router = page_router()

IN_MOULD = "in_mould"
"""The cause of a hold on a piece that is in its mould although its demoulding is on the record."""


@router.get("/holds")
def holds(visit: MayRead) -> Response:
    page = visit.read(lambda tx: list_holds(tx, visit.query(HoldQuery)))
    return visit.page("board/holds.html", page=page, section="/pieces")


@router.get("/holds/{id}")
def hold(id: RowNumber, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        view, to_undo = HoldView.model_validate(tx.require(Hold, id, "hold")), None
        if view.cause == IN_MOULD:
            demouldings = select(Lift.id).where(Lift.piece_id == view.element, Lift.stage == "demould")
            to_undo = tx.db.exec(demouldings.where(COMPLETED)).first()
    return visit.page("board/hold.html", hold=view, to_undo=to_undo, section="/pieces")


@router.post("/holds/{id}/end")
def end(id: RowNumber, visit: MayEngineer) -> Response:
    with visit.form as form:
        ending = form.parse(HoldEnding)
        ended = visit.write(lambda tx: end_hold(tx, id, ending))
        held = url("/pieces", ended.element) if ended.element else url("/pours", ended.pour)
        return visit.redirect(held, "The hold is ended.")
    return hold(id, visit)
