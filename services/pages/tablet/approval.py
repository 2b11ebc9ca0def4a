"""A decided lift. The page itself never shows green: its script does, while the server keeps confirming."""

from fastapi import Response
from fastapi.responses import JSONResponse

from services.pages.shell.guard import MayRead, page_router
from services.pages.tablet.rigging import STATED, how_to_rig
from services.plant.lifts.lifecycle import present_status
from services.plant.lifts.views import lift_view
from services.plant.orders.designs import stored_design
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece

router = page_router()


@router.get("/tablet/lifts/{id}")
def lift_page(id: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        lift = lift_view(tx, tx.require(Lift, id, "lift"))
        piece = tx.require(Piece, lift.element, "piece")
        design_id = piece.design_id if lift.status == "approved" else None
        return visit.page(
            "tablet/lift.html",
            lift=lift,
            piece=piece,
            stated=lift.request.model_dump(include=STATED),
            design=stored_design(tx, design_id) if design_id else None,
            **how_to_rig(tx, design_id, lift.request.stage),
        )


@router.get("/tablet/lifts/{id}/confirmation")
def confirmation(id: str, visit: MayRead, nonce: str = "") -> Response:
    """The gate's word at this instant. The nonce comes back, so no stored answer passes for a new one."""
    with visit.plant.reading() as tx:
        lift = tx.require(Lift, id, "lift")
        status, _ = present_status(tx, lift)
        left_s = (lift.expires_at - tx.now).total_seconds() if status == "approved" and lift.expires_at else 0
        return JSONResponse({"lift": lift.id, "status": status, "left_s": left_s, "nonce": nonce})
