"""Finding the piece: by its label, or from the lists."""

from typing import NamedTuple

from fastapi import Response
from sqlalchemy import ColumnElement
from sqlmodel import col, select

from domain.design.result import Design
from domain.handling import STAGES, Stage
from domain.model import Label, Model
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.scan import find_piece
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.devices.register import find_device
from services.plant.lifts.evidence import design_of
from services.plant.lifts.pieces import StageGate, stage_gates
from services.plant.lifts.readiness import stages_of
from services.plant.lifts.views import LiftQuery, LiftView, list_lifts
from services.store.tables.orders import Piece

TILES = 12

router = page_router()


class PickQuery(Model):
    code: Label = ""
    stage: Stage = "demould"
    ready: Label = ""
    waiting: Label = ""
    """Each list's cursor."""


class Tile(NamedTuple):
    piece: Piece
    design: Design | None
    stage: Stage
    gate: StageGate


@router.get("/tablet")
def pick(visit: MayRead) -> Response:
    wanted = visit.query(PickQuery)
    with visit.plant.reading() as tx:
        if not visit.is_partial:
            if piece := find_piece(tx, wanted.code):
                return visit.redirect(url("/tablet/pieces", piece.id))
            if device := find_device(tx, wanted.code):
                return visit.redirect(url("/tablet/devices", device.serial))
        names = col(Piece.id), col(Piece.mark), col(Piece.order_id), col(Piece.pour_id)
        among = containing(wanted.code, *names) if wanted.code else col(Piece.next_stage) == wanted.stage
        waiting = ["curing", "held", "blocked", *(["planned"] if wanted.code else [])]
        return visit.page(
            "tablet/pick.html",
            wanted=wanted,
            stages=STAGES,
            open_lifts=open_lifts(tx),
            ready=_tiles(tx, among, ["ready"], wanted.ready),
            waiting=_tiles(tx, among, waiting, wanted.waiting),
        )


def open_lifts(tx: Tx, piece_id: str = "") -> list[LiftView]:
    recorded = list_lifts(tx, LiftQuery(status="approved", element=piece_id)).items
    return [lift for lift in recorded if lift.status == "approved"]


def next_stage(piece: Piece, design: Design | None) -> Stage:
    """A piece that has been through every stage can still be lifted again at its last."""
    stages = stages_of(design)
    return next((stage for stage in stages if stage == piece.next_stage), stages[-1])


def _tiles(tx: Tx, among: ColumnElement[bool], readiness: list[str], cursor: str) -> Page[Tile]:
    def show(piece: Piece) -> Tile:
        design = design_of(tx, piece)
        stage = next_stage(piece, design)
        return Tile(piece, design, stage, stage_gates(tx, piece, [stage])[stage])

    query = select(Piece).where(among, col(Piece.readiness).in_(readiness))
    return paged(tx, query, col(Piece.number), Paging(cursor=cursor, limit=TILES), show)
