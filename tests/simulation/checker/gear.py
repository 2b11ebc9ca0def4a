"""Devices, and whether a set of them suits a lift."""

from dataclasses import dataclass
from datetime import datetime

from tests.simulation.checker.pieces import JENKA_KN

AT_ANCHORS = (
    {f"TLL{size}": (f"jenka-{size}", kn, 0) for size, kn in JENKA_KN.items()}
    | {f"JL{size}": (f"jenka-{size}", kn, kn / 2) for size, kn in JENKA_KN.items()}
    | {f"Terwa 2D {kn} kN": (f"terwa-2d-{kn}", kn, kn / 2) for kn in (25, 50)}
)
"""What each article fits, and its rating along the anchor and sideways."""
SLINGS = ("CHAIN-SLING", "WIRE-SLING", "WEBBING-SLING")
OVER_ALL_LEGS = ("SPREADER", "LIFTING-BEAM")


@dataclass
class Device:
    serial: str
    article: str
    thread: str | None = None
    capacity_kn: float | None = None
    passed_at: datetime | None = None
    quarantined_at: datetime | None = None
    discarded: bool = False

    def is_usable(self, now):
        passed = self.passed_at
        if self.discarded or passed is None or (self.quarantined_at and self.quarantined_at >= passed):
            return False
        return (now.year, now.month, now.day) <= (passed.year + 1, passed.month, passed.day)

    def fits_anchor(self, needs):
        if self.article == "HOOK":
            return needs.coupling == "loop" and self.capacity_kn >= needs.leg_kn
        coupling, kn, sideways_kn = AT_ANCHORS.get(self.article, (None, 0, 0))
        rated = kn >= needs.leg_kn and sideways_kn >= needs.sideways_kn
        return coupling == needs.coupling and self.thread != "M" and rated

    def suits_rig(self, needs):
        if self.article in OVER_ALL_LEGS:
            return self.capacity_kn >= needs.whole_kn
        if self.article in (*SLINGS, "HOOK"):
            return self.capacity_kn >= max(needs.leg_kn, needs.sideways_kn)
        return self.fits_anchor(needs)


def gear_grounds(devices, needs, now, *, as_rig):
    """A device that is not registered is None."""
    known = {device.serial: device for device in devices if device}.values()
    at_anchors = sum(device.fits_anchor(needs) for device in known)
    grounds = {"sound devices": len(known) == len(devices) and all(one.is_usable(now) for one in known)}
    if not as_rig:
        return grounds | {"a fitting device for each anchor": at_anchors == len(devices) == needs.count}
    return grounds | {
        "a fitting device for each anchor": at_anchors >= needs.count,
        "suitable members": all(device.suits_rig(needs) for device in known),
        "an equaliser": not needs.equalised or any(device.article == "SPREADER" for device in known),
    }
