"""One address for any label."""

from fastapi import Response

from domain.errors import NotFound
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.core.tx import Tx
from services.plant.devices.register import find_device
from services.store.tables.orders import Piece

router = page_router()


def find_piece(tx: Tx, code: str) -> Piece | None:
    """Scanners and keyboards disagree on letter case."""
    return tx.db.get(Piece, code.strip().upper())


@router.get("/scan")
@router.get("/scan/{code}")
def scan(visit: MayRead, code: str = "") -> Response:
    with visit.plant.reading() as tx:
        if piece := find_piece(tx, code):
            at_the_crane = visit.actor.role == "operator"
            return visit.redirect(url("/tablet/pieces" if at_the_crane else "/pieces", piece.id))
        if device := find_device(tx, code):
            return visit.redirect(url("/devices", device.serial))
    raise NotFound(f"no piece or device has the label '{code[:100]}'")
