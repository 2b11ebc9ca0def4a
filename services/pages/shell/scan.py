"""One address for any label."""

from fastapi import Response

from domain.errors import NotFound
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.core.labels import LabelKind, Labelled, find_label
from services.plant.core.labels import find_piece as find_piece

router = page_router()

_AT_A_DESK: dict[LabelKind, str] = {"piece": "/pieces", "device": "/devices", "bed": "/beds", "rig": "/rigs"}
_ON_THE_TABLET: dict[LabelKind, str] = {
    "piece": "/tablet/pieces",
    "device": "/tablet/devices",
    "bed": "/cast",
    "rig": "/tablet/rigs",
}


def page_of(found: Labelled, *, on_the_tablet: bool) -> str:
    return url((_ON_THE_TABLET if on_the_tablet else _AT_A_DESK)[found.kind], found.id)


@router.get("/scan")
@router.get("/scan/{code}")
def scan(visit: MayRead, code: str = "") -> Response:
    if (found := visit.read(lambda tx: find_label(tx, code))) is None:
        raise NotFound(f"no piece, bed, device or rig has the label '{code[:100]}'")
    at_work = visit.actor.role == "operator" and found.kind != "device"
    return visit.redirect(page_of(found, on_the_tablet=at_work))
