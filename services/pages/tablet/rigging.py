"""Rigging a piece: what it needs, a verdict on each scanned device, and the request to the gate.

The scanned serials live in the page's address: they outlast a reload, and nothing is stored until it asks.
"""

from typing import NamedTuple, get_args

from fastapi import Response
from markupsafe import Markup
from pydantic import Field
from sqlmodel import col, select

from domain.design.result import StageDesign
from domain.gate.evidence import DeviceEvidence, LiftRequest, PieceEvidence
from domain.gate.gear import device_reasons
from domain.gate.reasons import Reason
from domain.handling import EQUIPMENT, Equipment, Rigging, Stage
from domain.model import Flag, Id, Label, Model, Number
from domain.names import serial_key
from services.documents.drawing.pictures import rigging_picture
from services.pages.shell.guard import MayLift, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.scan import find_piece
from services.pages.shell.visit import Visit
from services.pages.tablet.picking import next_stage, open_lifts
from services.plant.core.events import digest
from services.plant.core.settings import today
from services.plant.core.tx import Tx
from services.plant.devices.register import find_device
from services.plant.lifts.evidence import design_of, device_evidence, piece_evidence
from services.plant.lifts.lifecycle import request_lift
from services.plant.lifts.pieces import stage_gates
from services.plant.lifts.readiness import stages_of
from services.plant.orders.designs import stored_design, stored_line
from services.store.tables.devices import Device
from services.store.tables.orders import Piece

STATED = {"rigging", "sling_angle_deg", "equipment", "tilting_table"}
"""What the operator says of the rigging. Once changed, it must never slip back to the design's values."""

_USUAL_ANGLES_DEG = (0.0, 15.0, 30.0, 45.0, 60.0)
_WIDEST_DEG = 90.0

router = page_router()


class RigQuery(Model):
    stage: Stage | None = None
    device: tuple[Id, ...] = Field(default=(), max_length=64)
    code: Id | None = None
    """What was just scanned."""
    again: Label = ""
    rigging: Rigging | None = None
    sling_angle_deg: Number | None = Field(default=None, ge=0, le=_WIDEST_DEG)
    equipment: Equipment | None = None
    tilting_table: Flag | None = None

    @property
    def stated(self) -> dict[str, object]:
        return self.model_dump(include=STATED, exclude_none=True)


class Scanned(NamedTuple):
    device: DeviceEvidence
    reasons: list[Reason]


@router.get("/tablet/pieces/{id}")
def rig(id: str, visit: MayRead) -> Response:
    wanted = visit.query(RigQuery)
    with visit.plant.reading() as tx:
        piece = tx.require(Piece, id, "piece")
        if wanted.code is not None:
            return visit.redirect(_after_scan(tx, piece, wanted, wanted.code))
        return _rig_page(visit, tx, piece, wanted)


@router.post("/tablet/pieces/{id}")
def ask(id: str, visit: MayLift) -> Response:
    request = visit.form.parse(LiftRequest, element=id, devices=visit.form.texts("devices"))

    def decide(tx: Tx) -> str:
        # A second tap, or a retry after a lost answer, leads to the approval that the first one got.
        for lift in open_lifts(tx, id):
            if (lift.request, lift.requested_by) == (request, tx.by):
                return lift.id
        return request_lift(tx, request).id

    return visit.redirect(url("/tablet/lifts", visit.write(decide)))


def picture_of(tx: Tx, design_id: str, stage: Stage) -> Markup:
    return Markup(rigging_picture(stored_line(tx, design_id), stored_design(tx, design_id), stage) or "")


def _after_scan(tx: Tx, piece: Piece, wanted: RigQuery, code: str) -> str:
    device, named = find_device(tx, code), find_piece(tx, code)
    if device is None and named is not None and named.id != piece.id:
        return url("/tablet/pieces", named.id)
    serial, serials = device.serial if device else code, list(wanted.device)
    again = serial_key(serial) in map(serial_key, serials)
    if not again and (device or not named):
        serials.append(serial)
    repeat = serial if again else None
    return url("/tablet/pieces", piece.id, stage=wanted.stage, device=serials, again=repeat, **wanted.stated)


def _rig_page(visit: Visit, tx: Tx, piece: Piece, wanted: RigQuery) -> Response:
    design = design_of(tx, piece)
    stage = wanted.stage or next_stage(piece, design)
    needs = design.stages.get(stage) if design and design.status == "designed" else None
    devices = [
        device_evidence(tx, serial) for serial in {serial_key(one): one for one in wanted.device}.values()
    ]
    return visit.page(
        "tablet/rig.html",
        piece=piece,
        design=design,
        stage=stage,
        stages=stages_of(design),
        needs=needs,
        gate=stage_gates(tx, piece, [stage])[stage],
        open_lift=next(iter(open_lifts(tx, piece.id)), None),
        picture=picture_of(tx, piece.design_id, stage) if needs and piece.design_id else "",
        scanned=[
            Scanned(
                device,
                device_reasons(device, piece_evidence(tx, piece, [stage])[stage], today(tx), in_rig=False),
            )
            for device in devices
        ],
        again=wanted.again,
        stated=wanted.stated,
        pretend=_demo_labels(tx, needs, piece_evidence(tx, piece, [stage])[stage], wanted.device)
        if needs and visit.request.app.state.settings.demo
        else [],
        angles=_angles(needs.sling_angle_deg, wanted.sling_angle_deg or 0.0) if needs else [],
        riggings=get_args(Rigging),
        equipment=EQUIPMENT,
        # Part of the fields' ids: what was affirmed for one design or set of devices is not kept for another.
        design_key=digest([piece.design_id, stage])[:12],
        devices_key=digest([piece.design_id, stage, wanted.device])[:12],
    )


def _angles(*also_deg: float) -> list[tuple[float, str]]:
    words = {0.0: "Vertical", _WIDEST_DEG: "Wider"}
    angles = sorted({*_USUAL_ANGLES_DEG, _WIDEST_DEG, *also_deg})
    return [(angle, words.get(angle, f"Up to {angle:g}°")) for angle in angles]


def _demo_labels(tx: Tx, needs: StageDesign, piece: PieceEvidence, scanned: tuple[str, ...]) -> list[str]:
    """Enough devices that suit, and one that does not. A real plant gets no list: what is in hand counts."""
    fit: list[str] = []
    unfit: list[str] = []
    of_the_kind = select(Device.serial).where(col(Device.article).in_(needs.devices))
    for serial in tx.db.exec(of_the_kind.order_by(col(Device.serial)).limit(40)).all():
        if serial not in scanned:
            (
                unfit if device_reasons(device_evidence(tx, serial), piece, today(tx), in_rig=False) else fit
            ).append(serial)
    return fit[: max(needs.device_count - len(scanned), 0)] + unfit[:1]
