"""Finding the piece: by its label, or from the lists."""

from typing import NamedTuple

from fastapi import Response
from sqlalchemy import ColumnElement
from sqlmodel import col, select

from domain.design.result import Design
from domain.handling import Stage
from domain.model import Label, Model
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.scan import page_of
from services.pages.tablet.rigging import RiggingQuery, open_lifts, piece_screen, usual_stage
from services.pages.tablet.taking import holder_of
from services.plant.core.labels import find_label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import design_of
from services.plant.lifts.follow_up import left_open_by
from services.plant.lifts.pieces import StageGate, stage_gates
from services.plant.lifts.taking import rig_in_hand
from services.store.tables.orders import Piece

TILES = 12

_LISTS: dict[Stage, ColumnElement[bool]] = {
    "demould": col(Piece.next_stage) == "demould",
    "yard": col(Piece.next_stage).in_(("yard", "turn", "site")),
    "turn": col(Piece.next_stage) == "turn",
    "site": col(Piece.next_stage) == "site",
}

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
        is_scan = wanted.code and (visit.screen_nonce or not visit.is_partial)
        if is_scan and (found := find_label(tx, wanted.code)):
            address = page_of(found, on_the_tablet=True)
            if found.kind != "piece":
                return visit.redirect(address)
            return visit.lead_to(address, lambda: piece_screen(visit, tx, found.id, RiggingQuery()))
        names = col(Piece.id), col(Piece.mark), col(Piece.order_id), col(Piece.pour_id)
        among = containing(wanted.code, *names) if wanted.code else _LISTS[wanted.stage]
        states = ["dispatched"] if wanted.stage == "site" else ["ready", "curing", "held", "blocked"]
        among = among & col(Piece.readiness).in_(
            [*states, "planned", "dispatched"] if wanted.code else states
        )
        return visit.page(
            "tablet/pick.html",
            wanted=wanted,
            stages=("demould", "yard", "site"),
            open_lifts=open_lifts(tx),
            left_open=left_open_by(tx, visit.actor.name),
            in_hand=rig_in_hand(tx, holder_of(visit)),
            ready=_tiles(tx, among & (col(Piece.ready_stages) != ""), wanted.ready),
            waiting=_tiles(tx, among & (col(Piece.ready_stages) == ""), wanted.waiting),
        )


def _tiles(tx: Tx, among: ColumnElement[bool], cursor: str) -> Page[Tile]:
    def show(piece: Piece) -> Tile:
        stage = usual_stage(piece)
        return Tile(piece, design_of(tx, piece), stage, stage_gates(tx, piece, [stage])[stage])

    return paged(tx, select(Piece).where(among), col(Piece.number), Paging(cursor=cursor, limit=TILES), show)
