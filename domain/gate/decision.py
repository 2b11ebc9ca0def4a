"""The rules of the gate. A lift is approved when none of them gives a reason.

Each comparison asks whether the safe case holds, so a missing or NaN figure refuses.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from zoneinfo import ZoneInfo

from domain.curing.evidence import usable_strength
from domain.design.result import StageDesign
from domain.doubts.doubt import in_the_way, what_to_ask
from domain.gate.evidence import Evidence, LiftRequest, PieceEvidence
from domain.gate.gear import gear_reasons
from domain.gate.reasons import Reason
from domain.handling import Stage
from domain.times import is_behind

APPROVAL_LASTS = timedelta(minutes=15)
WAIT = "Wait, or test specimens."
SCRAP_STAGES: tuple[Stage, ...] = ("demould", "yard")


def decide(request: LiftRequest, evidence: Evidence, now: datetime) -> list[Reason]:
    """Every reason to refuse the lift."""
    zone = ZoneInfo(evidence.time_zone)
    designed = evidence.piece.stage_design
    reasons = piece_reasons(request.stage, evidence.piece)
    if evidence.open_lift is not None:
        message = f"The piece is in lift {evidence.open_lift}. Complete or cancel that first."
        reasons.append(Reason(code="piece_busy", message=message))
    reasons += gear_reasons(evidence, now.astimezone(zone).date())
    if designed is not None:
        reasons += _rigging_reasons(request, evidence.piece, designed)
        reasons += _equipment_reasons(request, designed)
    if not request.pre_use_check:
        message = "Check the devices and the anchors before use, and confirm it."
        reasons.append(Reason(code="pre_use_check", message=message))
    if evidence.recorded_time is not None and is_behind(now, evidence.recorded_time):
        message = (
            f"The server's clock shows {now.astimezone(zone):%Y-%m-%d %H:%M}, but the record has entries "
            f"from {evidence.recorded_time.astimezone(zone):%Y-%m-%d %H:%M}. "
            "An admin must set the clock, or confirm it under Settings."
        )
        reasons.append(Reason(code="clock_wrong", message=message))
    return reasons


def piece_reasons(stage: Stage, piece: PieceEvidence) -> list[Reason]:
    """What stands in the way whatever the devices and the rigging."""
    reasons = []
    if piece.recorded_anchors_fail:
        message = " ".join(["The anchors recorded as cast in do not pass.", *piece.design_faults])
        reasons.append(Reason(code="anchors_unconfirmed", message=message))
    elif piece.stage_design is None:
        reasons.append(Reason(code="no_design", message=" ".join(piece.design_faults)))
    elif piece.design_awaited is not None:
        reasons.append(Reason(code="no_design", message=piece.design_awaited))

    if piece.pour_id is None:
        reasons.append(Reason(code="not_cast", message="The piece is in no pour. Register its pour."))
    else:
        if not piece.anchors_confirmed and not piece.recorded_anchors_fail:
            message = (
                "Nobody has confirmed which anchors were cast in. Check them, and confirm or record them."
            )
            reasons.append(Reason(code="anchors_unconfirmed", message=message))
        reasons += _strength_reasons(piece)

    reasons += [
        Reason(code="on_hold", message=f"On hold until an engineer ends it: {why}") for why in piece.holds
    ]
    if stage == "demould" and piece.demoulded:
        reasons.append(Reason(code="stage_order", message="The piece is already out of its mould."))
    if stage != "demould" and not piece.demoulded:
        reasons.append(Reason(code="stage_order", message="The piece must be demoulded first."))
    if piece.fixed_bed is not None and not piece.demoulded:
        message = (
            f"The design needs a tilting table, and bed {piece.fixed_bed} does not tilt. Ask the engineer."
        )
        reasons.append(Reason(code="equipment", message=message))
    if piece.scrapped and stage not in SCRAP_STAGES:
        message = "The piece is scrapped. It may only be taken out of its mould and moved in the yard."
        reasons.append(Reason(code="scrapped", message=message))
    return reasons


def _strength_reasons(piece: PieceEvidence) -> Iterator[Reason]:
    if (designed := piece.stage_design) is None:
        return
    if piece.curing is None:
        yield Reason(code="no_evidence", message="The pour has no strength evidence.")
        return
    required = designed.required_cube_mpa
    if piece.doubted is not None:
        doubts = in_the_way(piece.doubted, piece.curing, required, needs_b0=designed.needs_b0)
        yield from (Reason(code="in_doubt", message=what_to_ask(doubt)) for doubt in doubts)
        if doubts:
            return
    usable = usable_strength(piece.curing, required_cube_mpa=required, needs_b0=designed.needs_b0)
    if usable.safe_cube_mpa is None:
        yield Reason(
            code="no_evidence", message=" ".join(["There is no usable strength evidence.", *usable.why_not])
        )
    elif not usable.safe_cube_mpa >= required:
        # Rounded apart, so that the two figures never read as equal.
        has, needs = _tenths(usable.safe_cube_mpa, ROUND_FLOOR), _tenths(required, ROUND_CEILING)
        message = f"Safe strength is {has} MPa and this lift needs {needs} MPa. {WAIT}"
        yield Reason(code="strength_low", message=" ".join([message, *usable.why_not]))


def _tenths(mpa: float, rounding: str) -> Decimal:
    return Decimal(repr(mpa)).quantize(Decimal("0.1"), rounding)


def _rigging_reasons(request: LiftRequest, piece: PieceEvidence, designed: StageDesign) -> Iterator[Reason]:
    if not request.sling_angle_deg <= designed.sling_angle_deg:
        message = (
            f"The slings are {request.sling_angle_deg:g}° from the vertical and the design allows "
            f"{designed.sling_angle_deg:g}°. Use longer slings or a spreader."
        )
        yield Reason(code="rigging", message=message)
    if piece.rigging != "slings" and request.rigging != "equalised":
        yield Reason(code="rigging", message="The design needs an equalising spreader or rolling blocks.")


def _equipment_reasons(request: LiftRequest, designed: StageDesign) -> Iterator[Reason]:
    if request.equipment not in designed.equipment_allowed:
        allowed = ", ".join(designed.equipment_allowed).replace("_", " ")
        asked = request.equipment.replace("_", " ")
        message = f"Equipment '{asked}' jolts more than designed for. Allowed: {allowed}."
        yield Reason(code="equipment", message=message)
    if designed.tilting_table and not request.tilting_table:
        yield Reason(code="equipment", message="The design needs a tilting table for this lift.")
