"""Asking the gate, and its answer. No page shows green: a script does, while the server keeps confirming."""

from functools import partial

from fastapi import Response
from fastapi.responses import JSONResponse

from domain.gate.evidence import LiftRequest
from services.pages.shell.guard import MayLift, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.pages.tablet.rigging import STATED, how_to_rig, open_lifts
from services.pages.tablet.taking import holder_of
from services.plant.core.tx import Tx
from services.plant.lifts.lifecycle import present_status, request_lift, with_members
from services.plant.lifts.taking import rig_in_hand
from services.plant.lifts.views import LiftView, decided_view, lift_view
from services.plant.orders.designs import stored_design
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece

router = page_router()


@router.post("/tablet/pieces/{id}")
def ask(id: str, visit: MayLift) -> Response:
    request = visit.form.parse(LiftRequest, element=id, devices=visit.form.texts("devices"))

    def decide(tx: Tx) -> LiftView | None:
        if request.rig is not None:
            in_hand = rig_in_hand(tx, holder_of(visit))
            if in_hand is None or in_hand.id != request.rig:
                return None
        # A second tap, or a retry after a lost answer, leads to the approval that the first one got.
        for lift in open_lifts(tx, id):
            if (dict(lift.request), lift.requested_by) == (dict(with_members(tx, request)), tx.by):
                return lift
        return decided_view(request_lift(tx, request))

    if (lift := visit.write(decide)) is None:
        message = "The rig has changed, or you took it too long ago. Scan its members again."
        return visit.redirect(url("/tablet/rigs", request.rig, piece=id), message, "warn")
    return visit.lead_to(url("/tablet/lifts", lift.id), lambda: visit.read(partial(_page, visit, lift)))


@router.get("/tablet/lifts/{id}")
def lift_page(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        return _page(visit, lift_view(tx, tx.require(Lift, id, "lift")), tx)


@router.get("/tablet/lifts/{id}/confirmation")
def confirmation(id: str, visit: MayRead, nonce: str = "") -> Response:
    with visit.plant.reading() as tx:
        lift = tx.require(Lift, id, "lift")
        return JSONResponse(_confirmation(tx, lift, present_status(tx, lift)[0], nonce))


def _page(visit: Visit, lift: LiftView, tx: Tx) -> Response:
    """The gate must have decided on `lift` during this request, since the page carries a confirmation."""
    piece = tx.require(Piece, lift.element, "piece")
    design_id = piece.design_id if lift.status == "approved" else None
    return visit.page(
        "tablet/lift.html",
        lift=lift,
        piece=piece,
        confirmation=_confirmation(tx, lift, lift.status, visit.screen_nonce),
        stated=lift.request.model_dump(include=STATED),
        design=stored_design(tx, design_id) if design_id else None,
        **how_to_rig(tx, design_id, lift.request.stage),
    )


def _confirmation(tx: Tx, lift: Lift | LiftView, status: str, nonce: str) -> dict[str, object]:
    """The gate's word at this instant. The nonce comes back, so no stored answer passes for a new one."""
    left_s = (lift.expires_at - tx.now).total_seconds() if status == "approved" and lift.expires_at else 0
    return {"lift": lift.id, "status": status, "left_s": left_s, "nonce": nonce}
