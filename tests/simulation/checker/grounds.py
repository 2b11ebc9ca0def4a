"""Whether a lift has its grounds. All of the checker is written from the rules, apart from the gate."""

from dataclasses import dataclass
from datetime import datetime

from tests.simulation.checker.gear import gear_grounds


@dataclass(eq=False)
class Asked:
    request: dict
    piece: object
    serials: list
    """The devices named, or the rig's members when it was asked."""
    until: datetime
    id: str = ""
    too_weak: bool = False

    @property
    def needs(self):
        return self.piece.needs(self.request["stage"])


def is_too_weak(lift, now):
    """By the concrete, whatever the record says."""
    pour = lift.piece.pour
    return pour is None or pour.batch.mpa(now) < lift.needs.cube_mpa


def missing_grounds(lift, devices, rigs, open_lifts, now, *, slack_mpa):
    """What the lift lacks on a right record. Slack counts in the lift's favour."""
    request, piece, pour = lift.request, lift.piece, lift.piece.pour
    if piece.awaits_design:
        return ["design"]
    needs, rig = lift.needs, request.get("rig")
    others = [other for other in open_lifts if other is not lift]
    grounds = {
        "design": piece.anchors_pass(),
        "anchors confirmed": piece.confirmed,
        "strength": pour and pour.entered and pour.safe_mpa(now, b0=needs.b0) + slack_mpa >= needs.cube_mpa,
        "no hold": not piece.held and not (pour and pour.held),
        "stage": (request["stage"] == "demould") == (not piece.done),
        "free": not any(other.piece is piece or set(other.serials) & set(lift.serials) for other in others),
        "the same rig": rig is None or set(rigs.get(rig, ())) == set(lift.serials) != set(),
        "angle": request["sling_angle_deg"] <= 30,
        "rigging": request["rigging"] == "equalised" or not needs.equalised,
        "equipment": request["equipment"] in needs.equipment,
        "tilting table": request["tilting_table"] or not needs.tilting_table,
        "checked": request["pre_use_check"],
    } | gear_grounds([devices.get(serial) for serial in lift.serials], needs, now, as_rig=rig is not None)
    return [name for name, holds in grounds.items() if not holds]
