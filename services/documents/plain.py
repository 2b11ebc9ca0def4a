"""A design's messages in a reader's words. The design itself names keys and ids, which programs need."""

import re

from domain.system_ids import is_own

SYSTEM_NAMES = {
    "anstar-an": "Anstar AN",
    "deha-hd": "DEHA HD",
    "fi-hollow-core-loop": "Finnish hollow-core loops",
    "fi-pile-loop": "Finnish pile loops",
    "fi-rebar-loop": "Finnish TL loops",
    "fi-round-bar": "Finnish round-bar loops",
    "fi-strand": "Finnish strand loops",
    "jenka": "Peikko Jenka",
    "peikko-kk": "Peikko KK",
    "peikko-pla": "Peikko PLA",
    "peikko-pnlf": "Peikko PNLF",
    "pfeifer": "Pfeifer",
    "pintos-pb": "Pintos PB",
    "r-group": "R-Group",
    "salon": "Salon",
    "semtu-la": "Semtu LA",
    "terwa-sa-b": "Terwa SA-B",
    "tr-94": "TR 94-2003 loops",
}
_KEYS = {
    "adhesion_multiple": "the adhesion as a multiple of the weight",
    "anchor_zone": "the anchor zone",
    "anchor_zone.y_mm": "the places of the ribs",
    "angled_bar": "its angled pull bar",
    "angled_kn": "its load past 30°",
    "axial_kn": "its rated load",
    "centre_of_gravity_mm": "the centre of gravity",
    "contact_area_m2": "the contact area",
    "cube_mpa": "its concrete strength",
    "double_tee": "double tee",
    "edge_mm": "its edge distance",
    "embedment_mm": "the embedment",
    "flat_terrain": "a vehicle on flat ground",
    "hollow_core": "hollow core",
    "lateral_bar": "its lateral pull bar",
    "length_mm": "its length",
    "loops.leg_angles_deg": "the angles of its legs",
    "max_angle_deg": "its widest sling angle",
    "min_cube_mpa": "the least cube strength",
    "rough_terrain": "a vehicle on rough ground",
    "spacing_mm": "its spacing",
    "thickness_mm": "its least thickness",
    "tilt_spacing_mm": "its spacing for tilting",
    "tilt_thickness_mm": "its least thickness for tilting",
    "tilting_table": "a tilting table",
    "weight_kn": "the weight",
}
_NAME = re.compile(r"(?<![\w-])[a-z]\w*(?:[.-]\w+)*")


def system_name(system: str) -> str:
    if is_own(system):
        return f"the plant's {system.removeprefix('own-').replace('-', ' ')} system"
    return SYSTEM_NAMES.get(system, system)


def plain(message: str) -> str:
    """For Liftgate's own messages, and not for what a user wrote."""
    worded = _NAME.sub(lambda name: _KEYS.get(name[0]) or system_name(name[0]), message)
    return worded[:1].upper() + worded[1:] if message.partition(" ")[0] in _KEYS else worded
