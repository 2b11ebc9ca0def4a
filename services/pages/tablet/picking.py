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
from services.pages.tablet.taking import holder_of
from services.plant.core.labels import find_label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import design_of
from services.plant.lifts.follow_up import left_open_by
from services.plant.lifts.pieces import StageGate, stage_gates
from services.plant.lifts.taking import rig_in_hand
from services.plant.lifts.views import LiftQuery, LiftView, list_lifts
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
        if wanted.code and not visit.is_partial and (found := find_label(tx, wanted.code)):
            return visit.redirect(page_of(found, on_the_tablet=True))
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


def open_lifts(tx: Tx, piece_id: str = "") -> list[LiftView]:
    recorded = list_lifts(tx, LiftQuery(status="approved", element=piece_id)).items
    return [lift for lift in recorded if lift.status == "approved"]


def usual_stage(piece: Piece) -> Stage:
    """A piece may be lifted in the yard many times. Only a dispatch, or a person, takes it on to the site."""
    if piece.demoulded_at is None:
        return "demould"
    on_site = piece.dispatched_at is not None or piece.last_stage == "site"
    return "site" if on_site and piece.scrapped_at is None else "yard"


def _tiles(tx: Tx, among: ColumnElement[bool], cursor: str) -> Page[Tile]:
    def show(piece: Piece) -> Tile:
        stage = usual_stage(piece)
        return Tile(piece, design_of(tx, piece), stage, stage_gates(tx, piece, [stage])[stage])

    return paged(tx, select(Piece).where(among), col(Piece.number), Paging(cursor=cursor, limit=TILES), show)
