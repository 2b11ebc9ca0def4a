"""Recording the anchors that a piece really holds."""

from fastapi import Response

from services.pages.shell.guard import MayEngineer, page_router
from services.pages.shell.rendering import url
from services.plant.catalogue.versions import current_catalogue
from services.plant.lifts.evidence import design_of
from services.plant.orders.as_cast import CastAnchors, record_anchors
from services.store.tables.orders import Piece

router = page_router()


@router.get("/pieces/{id}/anchors")
def anchors_page(id: str, visit: MayEngineer) -> Response:
    with visit.plant.reading() as tx:
        piece = tx.require(Piece, id, "piece")
        return visit.page(
            "sheets/anchors.html", piece=piece, design=design_of(tx, piece), catalogue=current_catalogue(tx)
        )


@router.post("/pieces/{id}/anchors")
def record_cast_anchors(id: str, visit: MayEngineer) -> Response:
    with visit.form as form:
        record = form.parse(CastAnchors)
        if visit.write(lambda tx: record_anchors(tx, id, record)).status == "designed":
            return visit.redirect(url("/pieces", id, "sheet"), "Recorded. These anchors pass.")
        message = "Recorded. These anchors do not pass, so the piece cannot be lifted."
        return visit.redirect(url("/pieces", id, "anchors"), message, "bad")
    return anchors_page(id, visit)
