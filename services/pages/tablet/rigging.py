"""Rigging a piece: what it needs, a verdict on each device, and the request to the gate.

Scanned serials live in the page's address: they outlast a reload, and nothing is stored until it asks.
"""

from typing import get_args

from fastapi import Response
from markupsafe import Markup
from pydantic import Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.gate.evidence import MOST_DEVICES
from domain.handling import EQUIPMENT, Equipment, Rigging, Stage
from domain.model import Flag, Id, Label, Model, Number
from domain.names import serial_key
from services.documents.conditions import lift_conditions
from services.documents.drawing.pictures import rigging_picture
from services.pages.board.holds import IN_MOULD
from services.pages.shell.guard import MayHold, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.scan import page_of
from services.pages.shell.visit import Visit
from services.pages.tablet.gear import demo_labels, demo_rigs, judge_gear
from services.pages.tablet.taking import holder_of
from services.plant.attention.holds import place_hold
from services.plant.core.clock import clock_is_behind
from services.plant.core.events import digest
from services.plant.core.labels import find_label
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import design_of, piece_evidence
from services.plant.lifts.follow_up import left_open_by
from services.plant.lifts.pieces import stage_gates
from services.plant.lifts.readiness import stages_of
from services.plant.lifts.rigs import LIFTS
from services.plant.lifts.taking import KEPT_FOR, rig_in_hand
from services.plant.lifts.views import LiftQuery, LiftView, lift_view, list_lifts
from services.plant.orders.designs import stored_design, stored_line
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece
from services.store.tables.rigs import Rig

STATED = {"rigging", "sling_angle_deg", "equipment", "tilting_table"}
"""What the operator says of the rigging. Once changed, it must never slip back to the design's values."""

_USUAL_ANGLES_DEG = (0.0, 15.0, 30.0, 45.0, 60.0)
_WIDEST_DEG = 90.0
_LOOK_BACK = 1000

router = page_router()


class RiggingQuery(Model):
    stage: Stage | None = None
    device: tuple[Id, ...] = Field(default=(), max_length=MOST_DEVICES)
    code: Id | None = None
    """What was just scanned."""
    again: Label = ""
    going_on: tuple[Id, ...] = Field(default=(), max_length=MOST_DEVICES)
    """The operator's other lifts that are still in the air."""
    rigging: Rigging | None = None
    sling_angle_deg: Number | None = Field(default=None, ge=0, le=_WIDEST_DEG)
    equipment: Equipment | None = None
    tilting_table: Flag | None = None

    @property
    def stated(self) -> dict[str, object]:
        return self.model_dump(include=STATED, exclude_none=True)

    @property
    def kept(self) -> dict[str, object]:
        return {**self.stated, "going_on": self.going_on}

    @property
    def as_lists(self) -> dict[str, list[object]]:
        """All that the address has to keep, as the values of each parameter."""
        given = {"stage": self.stage, **self.stated}
        single = {name: [value] for name, value in given.items() if value is not None}
        return {**single, "device": [*self.device], "going_on": [*self.going_on]}


@router.get("/tablet/pieces/{id}")
def rig(id: str, visit: MayRead) -> Response:
    wanted = visit.query(RiggingQuery)
    with visit.plant.reading() as tx:
        return piece_screen(visit, tx, id, wanted)


@router.post("/tablet/pieces/{id}/in-mould")
def report_still_in_mould(id: str, visit: MayHold) -> Response:
    reason = "It was found in its mould, while the record said that it had been lifted out."
    visit.write(lambda tx: place_hold(tx, IN_MOULD, reason, piece_id=tx.require(Piece, id, "piece").id))
    return visit.redirect(url("/tablet/pieces", id))


def piece_screen(visit: Visit, tx: Tx, piece_id: str, wanted: RiggingQuery) -> Response:
    piece, in_hand = tx.require(Piece, piece_id, "piece"), rig_in_hand(tx, holder_of(visit))
    if wanted.code is not None:
        return visit.redirect(_after_scan(tx, piece, in_hand, wanted, wanted.code))
    for lift in left_open_by(tx, visit.actor.name) if visit.may("lift") else ():
        if lift.piece_id != piece.id and lift.id not in wanted.going_on:
            other = tx.require(Piece, lift.piece_id, "piece")
            about = {"lift": lift_view(tx, lift), "other": other, "kept": wanted.as_lists}
            return visit.page("tablet/left_open.html", piece=piece, **about)
    return _rig_page(visit, tx, piece, in_hand, wanted)


def open_lifts(tx: Tx, piece_id: str = "") -> list[LiftView]:
    recorded = list_lifts(tx, LiftQuery(status="approved", element=piece_id)).items
    return [lift for lift in recorded if lift.status == "approved"]


def usual_stage(piece: Piece) -> Stage:
    """A piece may be lifted in the yard many times. Only a dispatch, or a person, takes it on to the site."""
    if piece.demoulded_at is None:
        return "demould"
    on_site = piece.dispatched_at is not None or piece.last_stage == "site"
    return "site" if on_site and piece.scrapped_at is None else "yard"


def how_to_rig(tx: Tx, design_id: str | None, stage: Stage) -> dict[str, object]:
    if design_id is None:
        return {"picture": "", "conditions": []}
    line, design = stored_line(tx, design_id), stored_design(tx, design_id)
    picture = Markup(rigging_picture(line, design, stage) or "")
    return {"picture": picture, "conditions": lift_conditions(line, design, stage)}


def _after_scan(tx: Tx, piece: Piece, in_hand: Rig | None, wanted: RiggingQuery, code: str) -> str:
    found, serials, repeat = find_label(tx, code), list(wanted.device), None
    if found is None or found.kind == "device":
        serial = found.id if found else code
        if serial_key(serial) in map(serial_key, serials):
            repeat = serial
        elif serials or not (in_hand and serial in in_hand.devices):
            serials.append(serial)
    elif found.kind == "rig":
        if in_hand is None or in_hand.id != found.id:
            return url("/tablet/rigs", found.id, piece=piece.id)
        serials = []
    elif found != ("piece", piece.id):
        return page_of(found, on_the_tablet=True)
    return url("/tablet/pieces", piece.id, stage=wanted.stage, device=serials, again=repeat, **wanted.kept)


def _rig_page(visit: Visit, tx: Tx, piece: Piece, in_hand: Rig | None, wanted: RiggingQuery) -> Response:
    design, stage = design_of(tx, piece), wanted.stage or usual_stage(piece)
    evidence = piece_evidence(tx, piece, [stage])[stage]
    needs = evidence.stage_design
    gear = judge_gear(tx, evidence, None if wanted.device else in_hand, wanted.device)
    in_demo = visit.request.app.state.settings.demo and gear.rig is None
    return visit.page(
        "tablet/rig.html",
        piece=piece,
        design=design,
        stage=stage,
        stages=stages_of(design),
        needs=needs,
        rigging=evidence.rigging,
        doubted=evidence.doubted,
        clock_behind=clock_is_behind(tx),
        gate=stage_gates(tx, piece, [stage])[stage],
        open_lift=next(iter(open_lifts(tx, piece.id)), None),
        **how_to_rig(tx, piece.design_id if needs else None, stage),
        gear=gear,
        in_hand=in_hand,
        rig_required=LIFTS.read(tx).rigs_required,
        wanted=wanted,
        last_equipment=_own_equipment(tx, visit.actor.name, stage),
        pretend=demo_labels(tx, evidence, wanted.device) if in_demo else [],
        pretend_rigs=demo_rigs(tx, evidence) if in_demo else [],
        angles=_angles(needs.sling_angle_deg, wanted.sling_angle_deg or 0.0) if needs else [],
        riggings=get_args(Rigging),
        equipment=EQUIPMENT,
        # Part of the fields' ids: what was affirmed for one design or set of devices is not kept for another.
        design_key=digest([piece.design_id, stage])[:12],
        devices_key=digest([piece.design_id, stage, [one.device.serial for one in gear.devices]])[:12],
    )


def _own_equipment(tx: Tx, operator: str, stage: Stage) -> str | None:
    """What the operator stated for the last such lift, unless it was that design's."""
    newest = select(func.max(Lift.number)).scalar_subquery()
    recent = select(Lift).where(col(Lift.number) > newest - _LOOK_BACK, Lift.decided_at > tx.now - KEPT_FOR)
    own = recent.where(Lift.requested_by == operator, Lift.stage == stage)
    if (last := tx.db.exec(own.order_by(col(Lift.number).desc()).limit(1)).first()) is None:
        return None
    stated: str = last.request["equipment"]
    designed = last.evidence["piece"]["stage_design"]
    return stated if designed and stated != designed["equipment"] else None


def _angles(*also_deg: float) -> list[tuple[float, str]]:
    words = {0.0: "Vertical", _WIDEST_DEG: "Wider"}
    angles = sorted({*_USUAL_ANGLES_DEG, _WIDEST_DEG, *also_deg})
    return [(angle, words.get(angle, f"Up to {angle:g}°")) for angle in angles]
