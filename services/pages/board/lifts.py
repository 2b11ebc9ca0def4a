"""The record of lifts, and the evidence that each was decided on."""

from fastapi import Response

from domain.curing.evidence import usable_strength
from domain.gate.evidence import Evidence
from domain.model import Label
from services.pages.shell.guard import MayRead, page_router
from services.plant.lifts.views import LiftQuery, lift_record, list_lifts

router = page_router()


class LiftSearch(LiftQuery):
    q: Label = ""


@router.get("/lifts")
def lifts(visit: MayRead) -> Response:
    search = visit.query(LiftSearch)
    wanted = search.model_copy(update={"element": search.q.upper()})
    page = visit.read(lambda tx: list_lifts(tx, wanted))
    return visit.page("board/lifts.html", page=page, section="/pieces")


@router.get("/lifts/{id}")
def lift(id: str, visit: MayRead) -> Response:
    record = visit.read(lambda tx: lift_record(tx, id))
    evidence, strength = Evidence.model_validate(record.evidence), None
    if (curing := evidence.piece.curing) and (needs := evidence.piece.stage_design):
        strength = usable_strength(curing, required_cube_mpa=needs.required_cube_mpa, needs_b0=needs.needs_b0)
    return visit.page("board/lift.html", lift=record, evidence=evidence, strength=strength, section="/pieces")
