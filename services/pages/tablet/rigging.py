"""Rigging a piece: what it needs, a verdict on each scanned device, and the request to the gate.

The scanned serials live in the page's address: they outlast a reload, and nothing is stored until it asks.
"""

from typing import NamedTuple, get_args

from fastapi import Response
from markupsafe import Markup
from pydantic import Field

from domain.design.result import StageDesign
from domain.gate.decision import device_reasons
from domain.gate.evidence import DeviceEvidence, LiftRequest
from domain.gate.reasons import Reason
from domain.handling import EQUIPMENT, Rigging, Stage
from domain.model import Id, Label, Model
from services.documents.drawing.pictures import rigging_picture
from services.pages.shell.guard import MayLift, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.scan import find_piece
from services.pages.shell.visit import Visit
from services.pages.tablet.picking import next_stage, open_lifts
from services.plant.devices.register import find_device, serial_key
from services.plant.events import digest
from services.plant.lifts.evidence import design_of, device_evidence
from services.plant.lifts.lifecycle import request_lift
from services.plant.lifts.pieces import stage_gates
from services.plant.lifts.readiness import stages_of
from services.plant.orders.designs import stored_design, stored_line
from services.plant.settings import today
from services.plant.tx import Tx
from services.store.tables.orders import Piece

_USUAL_ANGLES_DEG = (0, 15, 30, 45, 60)

router = page_router()


class RigQuery(Model):
    stage: Stage | None = None
    device: tuple[Id, ...] = Field(default=(), max_length=64)
    code: Id | None = None
    """What was just scanned."""
    again: Label = ""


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
    return url(
        "/tablet/pieces", piece.id, stage=wanted.stage, device=serials, again=serial if again else None
    )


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
        scanned=[Scanned(device, device_reasons(device, needs, today(tx))) for device in devices],
        again=wanted.again,
        angles=_angles(needs) if needs else [],
        riggings=get_args(Rigging),
        equipment=EQUIPMENT,
        # Part of the fields' ids: what was affirmed for one design or set of devices is not kept for another.
        design_key=digest([piece.design_id, stage])[:12],
        devices_key=digest([piece.design_id, stage, wanted.device])[:12],
    )


def _angles(needs: StageDesign) -> list[tuple[float, str]]:
    angles = sorted({*map(float, _USUAL_ANGLES_DEG), needs.sling_angle_deg})
    return [*((angle, f"Up to {angle:g}°" if angle else "Vertical") for angle in angles), (90, "Wider")]
