"""Gathering what the gate decides on, from the records themselves and never from a derived column."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import cast

from sqlalchemy import bindparam
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.curing.evidence import CuringEvidence
from domain.design.result import Design
from domain.gate.evidence import DeviceEvidence, Evidence, LiftRequest, PieceEvidence, RigEvidence
from domain.gate.rig_loads import whole_lift_kn
from domain.gate.version import RULES_VERSION
from domain.handling import Stage, Thread
from services.plant.attention.holds import open_holds
from services.plant.beds.planning import plan_of
from services.plant.core.batches import batches
from services.plant.core.clock import recorded_time
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx, answers_of, once_a_snapshot
from services.plant.curing.evidence import curing_evidence, doubts_of_lift, read_pours_ahead
from services.plant.devices.history import condition_of
from services.plant.devices.register import find_device, rated_article
from services.plant.lifts.rigs import LIFTS, find_rig
from services.plant.orders.designs import stored_design
from services.plant.orders.outdated import AWAITING, hold_due
from services.store.tables.beds import Bed
from services.store.tables.curing import Pour
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import Hold, Piece

KnownCuring = dict[tuple[str, float, bool], CuringEvidence]
"""By pour, required strength and whether that needs B0."""

_OPEN_HOLDS = select(Hold).where(
    col(Hold.piece_id).in_(bindparam("pieces")) | col(Hold.pour_id).in_(bindparam("pours")),
    col(Hold.ended_at).is_(None),
)
_OTHER_OPEN = select(Lift.id).where(
    Lift.status == "approved", col(Lift.expires_at) > bindparam("now"), col(Lift.id) != bindparam("besides")
)
_WITH_PIECE = _OTHER_OPEN.where(Lift.piece_id == bindparam("key"))
_WITH_DEVICE = _OTHER_OPEN.where(
    select(LiftDevice).where(LiftDevice.lift_id == Lift.id, LiftDevice.serial == bindparam("key")).exists()
)


def gather_evidence(tx: Tx, request: LiftRequest, *, besides_lift: str = "") -> Evidence:
    """`besides_lift` is the approval being decided again, which is not in its own way."""
    piece = tx.require(Piece, request.element, "element", field="element")
    # A session forgets a row that nobody holds, and would read the pour twice.
    _pour = piece.pour_id and tx.find(Pour, piece.pour_id)
    return Evidence(
        piece=piece_evidence(tx, piece, [request.stage])[request.stage],
        open_lift=_open_lift(tx, _WITH_PIECE, piece.id, besides_lift),
        devices=tuple(device_evidence(tx, serial, besides_lift=besides_lift) for serial in request.devices),
        time_zone=PLANT.read(tx).time_zone,
        rig=None if request.rig is None else rig_evidence(tx, request.rig),
        rig_required=LIFTS.read(tx).rigs_required,
        recorded_time=recorded_time(tx),
        rules_version=RULES_VERSION,
    )


def rig_evidence(tx: Tx, name: str) -> RigEvidence:
    rig = find_rig(tx, name)
    return RigEvidence(id=rig.id, members=tuple(rig.devices)) if rig else RigEvidence(id=name)


def read_ahead(tx: Tx, pieces: Sequence[Piece]) -> None:
    """Spares a snapshot some queries for each piece of a list. The evidence is the same without it."""
    read_pours_ahead(tx, {piece.pour_id for piece in pieces if piece.pour_id})
    answers = answers_of(tx, _holds_on)
    for batch in batches(pieces):
        about = {"pieces": [piece.id for piece in batch], "pours": list({piece.pour_id for piece in batch})}
        found = defaultdict(list)
        for hold in tx.db.exec(_OPEN_HOLDS, params=about):
            found[hold.piece_id, hold.pour_id].append(hold)
        for piece in batch:
            holds = sorted(found[piece.id, None] + found[None, piece.pour_id], key=attrgetter("id"))
            answers[piece.id, piece.pour_id] = tuple(hold.reason for hold in holds)


def design_of(tx: Tx, piece: Piece) -> Design | None:
    return stored_design(tx, piece.design_id) if piece.design_id and not piece.cancelled else None


def piece_evidence(
    tx: Tx, piece: Piece, stages: list[Stage], known: KnownCuring | None = None
) -> dict[Stage, PieceEvidence]:
    """Pieces may share `known` for as long as nothing about their pours changes."""
    design = design_of(tx, piece)
    passing = design if design is not None and design.status == "designed" else None
    holds = _holds_on(tx, piece.id, piece.pour_id)
    if (due := hold_due(tx, piece)) and due != AWAITING:
        holds += (due,)
    curing = {} if known is None else known
    evidence = {}
    for stage in stages:
        needs = passing.stages.get(stage) if passing else None
        need = (piece.pour_id, needs.required_cube_mpa, needs.needs_b0) if needs and piece.pour_id else None
        if need and need not in curing:
            curing[need] = curing_evidence(tx, need[0], need[1], needs_b0=need[2])
        evidence[stage] = PieceEvidence(
            design_id=piece.design_id,
            stage_design=needs,
            rigging=(needs.rigging if needs else None) or (passing.rigging if passing else None),
            design_faults=() if needs else _design_faults(piece, design, stage),
            pour_id=piece.pour_id,
            anchors_confirmed=piece.anchors_confirmed,
            recorded_anchors_fail=piece.anchors_recorded and design is not None and passing is None,
            curing=curing.get(need) if need else None,
            holds=holds,
            demoulded=piece.demoulded_at is not None,
            doubted=doubts_of_lift(tx, need[0], piece.id, need[1], needs_b0=need[2]) if need else None,
            design_awaited=AWAITING if due == AWAITING else None,
            fixed_bed=_fixed_bed(tx, need[0]) if need and needs and needs.tilting_table else None,
            scrapped=piece.scrapped_at is not None,
            whole_lift_kn=whole_lift_kn(passing, stage) if passing and needs else None,
        )
    return evidence


def device_evidence(tx: Tx, serial: str, *, besides_lift: str = "") -> DeviceEvidence:
    if (device := find_device(tx, serial)) is None:
        return DeviceEvidence(serial=serial)
    standing, next_inspection = condition_of(tx, device)
    return DeviceEvidence(
        serial=device.serial,
        article=rated_article(tx, device),
        thread=cast(Thread | None, device.thread),
        standing=standing,
        next_inspection=next_inspection,
        open_lift=_open_lift(tx, _WITH_DEVICE, device.serial, besides_lift),
    )


@once_a_snapshot
def _holds_on(tx: Tx, piece_id: str, pour_id: str | None) -> tuple[str, ...]:
    return tuple(hold.reason for hold in open_holds(tx, piece_id=piece_id, pour_id=pour_id))


@once_a_snapshot
def _fixed_bed(tx: Tx, pour_id: str) -> str | None:
    bed_id = plan_of(tx, pour_id).bed
    return bed_id if bed_id and tx.require(Bed, bed_id, "bed").tilts is False else None


def _open_lift(tx: Tx, query: SelectOfScalar[str], key: str, besides_lift: str) -> str | None:
    return tx.db.exec(query, params={"key": key, "now": tx.now, "besides": besides_lift}).first()


def _design_faults(piece: Piece, design: Design | None, stage: Stage) -> tuple[str, ...]:
    if piece.cancelled:
        return ("The piece is cancelled.",)
    if design is None:
        return ("The piece's design is being worked out. Try again shortly.",)
    if design.status == "designed":
        return (f"The design has no '{stage}' stage. Ask the engineer.",)
    return ("The piece has no passing design.", *design.reasons)
