"""The gate's rules for what the piece hangs from: devices named one by one, or a whole rig."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.design.result import StageDesign
from domain.devices.articles import DeviceArticle
from domain.devices.matching import mismatches
from domain.devices.status import is_usable
from domain.gate.evidence import DeviceEvidence, Evidence, PieceEvidence, RigEvidence
from domain.gate.reasons import Reason
from domain.gate.rig_loads import EQUALISERS, at_an_anchor, overloads


def gear_reasons(evidence: Evidence, today: date) -> Iterator[Reason]:
    rig, piece = evidence.rig, evidence.piece
    for device in {device.serial: device for device in evidence.devices}.values():
        yield from device_reasons(device, piece, today, in_rig=rig is not None)
    if rig is not None:
        yield from rig_reasons(rig, evidence.devices, piece)
        return
    if piece.stage_design is not None:
        yield from _count_reasons(evidence.devices, piece.stage_design)
    if evidence.rig_required:
        yield Reason(code="rig_required", message="This plant lifts with rigs only. Scan a rig's label.")


def device_reasons(
    device: DeviceEvidence, piece: PieceEvidence, today: date, *, in_rig: bool
) -> list[Reason]:
    """A device named by itself is at an anchor. A rig's member may hang above them."""
    if device.article is None:
        message = (
            f"{device.serial} is not in the register. Use another device, and hand this one to maintenance."
        )
        return [Reason(code="device_unknown", message=message)]
    reasons = []
    if not is_usable(today, device.standing, device.next_inspection):
        state = "overdue for inspection" if device.standing == "passed" else device.standing
        message = f"{device.serial} is {state}. Use another device."
        reasons.append(Reason(code="device_not_in_service", message=message))
    if device.open_lift is not None:
        message = f"{device.serial} is in lift {device.open_lift}. Complete or cancel that first."
        reasons.append(Reason(code="device_busy", message=message))
    if why := _unsuited(device, device.article, piece, in_rig):
        message = f"{device.serial} ({device.article.article}) does not suit: {why}"
        reasons.append(Reason(code="device_mismatch", message=message))
    return reasons


def rig_reasons(
    rig: RigEvidence, devices: Sequence[DeviceEvidence], piece: PieceEvidence
) -> Iterator[Reason]:
    """What the rig lacks as a whole."""
    if not rig.members:
        yield Reason(code="device_unknown", message=f"No rig {rig.id} is in use. Take another rig.")
        return
    if set(rig.members) != {device.serial for device in devices}:
        yield Reason(
            code="device_mismatch", message=f"The members of rig {rig.id} have changed. Take it again."
        )
    if (designed := piece.stage_design) is None:
        return
    articles = {device.serial: device.article for device in devices if device.article}.values()
    count = sum(at_an_anchor(article, designed.device_need) for article in articles)
    if not count >= designed.device_count:
        message = (
            f"This lift takes {designed.device_count} devices, one for each anchor; rig {rig.id} has {count}."
        )
        yield Reason(code="device_count", message=message)
    if piece.rigging != "slings" and not any(article.kind in EQUALISERS for article in articles):
        message = f"The design needs equalised rigging, and rig {rig.id} has no spreader or rolling block."
        yield Reason(code="rigging", message=message)


def _unsuited(
    device: DeviceEvidence, article: DeviceArticle, piece: PieceEvidence, in_rig: bool
) -> str | None:
    if (designed := piece.stage_design) is None:
        return None
    if in_rig and not at_an_anchor(article, designed.device_need):
        return overloads(article, designed.device_need, piece.whole_lift_kn)
    if not (faults := mismatches(article, device.thread, designed.device_need)):
        return None
    advice = f" Use {' or '.join(designed.devices)}." if designed.devices else ""
    return f"{'; '.join(faults)}.{advice}"


def _count_reasons(devices: Sequence[DeviceEvidence], designed: StageDesign) -> Iterator[Reason]:
    given, distinct = len(devices), len({device.serial for device in devices})
    if not given == distinct == designed.device_count:
        message = (
            f"This lift takes {designed.device_count} different devices, one for each anchor; {given} given"
        )
        yield Reason(
            code="device_count", message=message + ("." if given == distinct else ", with a repeat.")
        )
