"""The defects that an inspector looks for on each kind of device. Any one of them discards it.

Wire loops and link lifters follow Kolpakov 2011, 4.4.3, 4.4.4 and appendix 4. For the other kinds the
sources print no criteria, and these are checklists of our own.
"""

from domain.devices.articles import DeviceKind

_ANY = {
    "welding": "Welded or otherwise altered",
    "no_tag": "Tag or marking missing or unreadable",
    "corrosion": "Corrosion",
}
_THREAD = {"thread_damage": "Thread damaged, or does not screw in smoothly"}
_ROPE = {
    "broken_strand": "A whole strand broken",
    "core_damage": "Local damage to the core",
    "loss_of_stiffness": "Rope has gone limp",
    "wire_protrusion": "Wires standing out",
    "core_protrusion": "Core or inner rope standing out",
    "strand_protrusion": "Strand standing out or distorted",
    "sunken_strand": "Sunken strand, or rope locally thinner",
    "local_swelling": "Rope locally thicker",
    "flattening": "Flattened rope",
    "kink": "Kink",
    "waviness": "Waviness",
    "basket_deformation": "Basket (birdcage)",
    "external_wear": "Heavily worn outer wires",
    "crown_wire_breaks": "Cluster of wires broken on the crowns",
    "valley_wire_breaks": "Wires broken between strands",
    "internal_corrosion": "Corrosion inside the rope",
}
_SOLID = {
    "crack": "Crack, tear or break",
    "deformation": "Bent, twisted or stretched",
    "heavy_wear": "Damage or heavy wear where it bears",
}
_LOCK = {"does_not_lock": "Does not close or lock fully by hand"}

DEFECTS: dict[DeviceKind, dict[str, str]] = {
    "wire_loop": _ROPE | _THREAD | _ANY,
    "link_lifter": _SOLID | _THREAD | _ANY,
    "pressure_plate_loop": _SOLID | _ROPE | _THREAD | _ANY,
    "ring_clutch": _SOLID | _LOCK | _ANY,
    "ball_clutch": _SOLID | _LOCK | _ANY,
    "hook": _SOLID | {"latch_faulty": "Safety latch missing or not closing"} | _ANY,
    "shackle": _SOLID | {"pin_faulty": "Pin bent, not its own, or not seating"} | _THREAD | _ANY,
    "spreader": _SOLID | {"part_loose": "Bolt, pin or sheave loose, missing or seized"} | _ANY,
}
