"""The defects that an inspector looks for on each kind of device, and what is only to be repaired.

Wire loops and link lifters follow Kolpakov 2011, 4.4.3, 4.4.4 and appendix 4. For the other kinds the
sources print no criteria, and these are checklists of our own.
"""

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

_FITTINGS = {"fitting_damaged": "End fitting, ferrule or hook cracked, bent or badly worn"}
_HEAT = {"heat_damage": "Marks of heat, weld spatter or chemicals"}
_CHAIN = {"links_stiff": "Links do not move freely", "gouge": "Notch or gouge in a link"}
_WEBBING = {
    "cut": "Cut, hole or torn edge",
    "seam_damaged": "Load-bearing seam damaged",
    "eye_worn": "Eye or sleeve worn through",
    "knot": "Knotted, or shortened by a knot",
    "brittle": "Stiff, brittle or faded by the sun",
}
_LOOSE = {"part_loose": "Bolt, pin or sheave loose, missing or seized"}

DEFECTS: dict[str, dict[str, str]] = {
    "wire_loop": _ROPE | _THREAD | _ANY,
    "link_lifter": _SOLID | _THREAD | _ANY,
    "pressure_plate_loop": _SOLID | _ROPE | _THREAD | _ANY,
    "ring_clutch": _SOLID | _LOCK | _ANY,
    "ball_clutch": _SOLID | _LOCK | _ANY,
    "hook": _SOLID | {"latch_faulty": "Safety latch missing or not closing"} | _ANY,
    "shackle": _SOLID | {"pin_faulty": "Pin bent, not its own, or not seating"} | _THREAD | _ANY,
    "spreader": _SOLID | _LOOSE | _ANY,
    "lifting_beam": _SOLID | _LOOSE | _ANY,
    "clamp": _SOLID | _LOOSE | _LOCK | {"jaws_worn": "Jaws or pads worn, chipped or dirty"} | _ANY,
    "other": _SOLID | _LOOSE | _ANY,
    "chain_sling": _SOLID | _CHAIN | _FITTINGS | _HEAT | _ANY,
    "wire_sling": _ROPE | _FITTINGS | _HEAT | _ANY,
    "webbing_sling": _WEBBING | _FITTINGS | _HEAT | {"no_tag": _ANY["no_tag"]},
    "master_link": _SOLID | _HEAT | _ANY,
    "rolling_block": _SOLID | _LOOSE | _ANY,
}
"""Any one of these discards the device."""

_FROM_A_SOURCE = ("wire_loop", "link_lifter")
_RUST_DISCARDS = ("pressure_plate_loop", "wire_sling")
"""Rust on a wire rope discards it: Kolpakov 2011, 4.4.4, and DGUV Grundsatz 305-002, 14.2.2."""


def repairs_of(kind: str) -> dict[str, str]:
    """The findings that quarantine a device of this kind until it is put right and passes."""
    repairs = {"marking_differs": "Its type, thread or working load is not what the register says"}
    if kind not in _FROM_A_SOURCE:
        repairs["tag_lost"] = "Tag lost, but it is certain which device this is"
        if kind not in _RUST_DISCARDS and "corrosion" in DEFECTS[kind]:
            repairs["light_rust"] = "Light surface rust, with no pitting"
    return repairs
