"""One piece as an order line. Whatever the model leaves open becomes the line's question."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import ValidationError
from shapely.errors import ShapelyError  # type: ignore[import-untyped]

from domain.concrete import class_strength
from domain.elements.order import DENSITY_KN_M3, OrderLine
from domain.errors import BadInput
from domain.handling import Stage
from domain.strength import Strength
from services.formats.ifc.meshes import Mesh, Mesher
from services.formats.ifc.pieces import Element, IfcPiece, is_concrete, material_names
from services.formats.ifc.properties import STRENGTHS, Properties, classes_of, mark_of
from services.formats.ifc.shapes import Unclear, face_keys, how_it_lies, plan_axes
from services.formats.orders.options import OrderOptions

WEIGHTS_AGREE = 0.05
MAIN_PART_SHARE = 0.85
OTHER_PARTS_SHARE = 0.02
"""Of the concrete's volume. Were it all steel, it would add some 6 % to the weight."""
PLAUSIBLE_KG_M3 = (2300, 2800)
STAND_IN_CLASS = "C8/10"
"""A line must have a class. This is the weakest of EN 206, and stands only beside a question."""
_SIZES = {"length_mm": (100, 60_000), "width_mm": (50, 20_000), "thickness_mm": (30, 10_000)}


@dataclass
class Draft:
    global_id: str
    keys: dict[str, Any]
    questions: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def line(self) -> OrderLine:
        told: dict[str, Any] = {"remarks": self.remarks} if self.remarks else {}
        if self.questions:
            told["question"] = " ".join(self.questions)[:2000]
        return OrderLine.model_validate(self.keys | told)


def draft_line(piece: IfcPiece, mesher: Mesher, properties: Properties, options: OrderOptions) -> Draft:
    meshes = {part: mesh for part in piece.parts if (mesh := mesher.mesh(part))}
    main = max(meshes, key=lambda part: meshes[part].volume_mm3, default=piece.element)
    own = properties.of(piece.element)
    of_parts = {part: own if part == piece.element else properties.of(part) for part in {main, *piece.parts}}
    stated = own + of_parts[main]
    keys = {"mark": mark_of(piece.element, stated), "type": "other", "quantity": 1}
    draft = Draft(str(piece.element.GlobalId), keys)

    classes = classes_of(piece.element, own).union(*(classes_of(*part) for part in of_parts.items()))
    _set_class(draft, classes, options)
    _set_strength(draft, list(properties.strengths_mpa(stated)), options)
    part_weights = {part: properties.weight_kg(of_parts[part]) for part in piece.parts}
    stated_kg = properties.weight_kg(own) or sum(filter(None, part_weights.values()))
    _set_weight(draft, stated_kg, _computed_kg(meshes, main, part_weights.get(main)))
    if not properties.weight_kg(own):
        _ask_about_others(draft, filter(None, map(mesher.mesh, piece.others)), meshes.values())
    if unstated := [part for part in meshes if not material_names(part) and material_names(main)]:
        draft.remarks.append(f"{len(unstated)} of its parts have no material, and were weighed as concrete.")
    try:
        _set_shape(draft, piece, meshes, main)
    except (Unclear, ShapelyError) as unclear:
        cause = unclear if isinstance(unclear, Unclear) else "Its outline could not be traced."
        draft.questions.append(
            f"{cause} Give its type, its size as it lies in the mould, and its anchor zone."
        )
        _set_bounding_box(draft, list(meshes.values()))
    return draft


def _set_class(draft: Draft, classes: set[str], options: OrderOptions) -> None:
    weakest = min(sorted(classes), key=lambda name: class_strength(name).mpa, default=options.concrete)
    draft.keys["concrete"] = weakest or STAND_IN_CLASS
    if not weakest:
        draft.questions.append("The model gives no concrete class that is known: set the option 'concrete'.")
    elif len(classes) > 1:
        draft.remarks.append(f"The model gives the classes {', '.join(sorted(classes))}; the weakest counts.")


def _set_strength(draft: Draft, strengths: list[tuple[str, float]], options: OrderOptions) -> None:
    if odd := [name for name, mpa in strengths if not 1 <= mpa <= 115]:
        draft.questions.append(f"Its {odd[0]} is no strength of concrete: check the unit.")
    elif strengths:
        cube_mpa: dict[Stage, float] = {}
        for name, mpa in sorted(strengths, key=lambda found: found[1]):
            cube_mpa[STRENGTHS[name]] = round(Strength(mpa, options.basis or "cylinder").cube_mpa, 2)
        draft.keys["min_cube_mpa"] = cube_mpa
        if options.basis is None:
            draft.remarks.append(
                "IFC does not say whether the strengths that it demands are a cube's or a cylinder's. "
                "They were taken as a cylinder's, which asks more; the option 'basis' says otherwise."
            )


def _computed_kg(meshes: dict[Element, Mesh], main: Element, main_kg: float | None) -> float:
    """At the density that the model gives its main part, if that is a normal concrete's; else at 25 kN/m³."""
    density = main_kg / meshes[main].volume_mm3 * 1e9 if main_kg and main in meshes else 0
    if not PLAUSIBLE_KG_M3[0] <= density <= PLAUSIBLE_KG_M3[1]:
        density = DENSITY_KN_M3 * 100
    return sum(mesh.volume_mm3 for mesh in meshes.values()) / 1e9 * density


def _set_weight(draft: Draft, stated_kg: float, computed_kg: float) -> None:
    if computed_kg and 700 < stated_kg / computed_kg < 1400:
        draft.remarks.append(f"Its stated weight of {stated_kg:.0f} can only be in grams, and was read so.")
        stated_kg /= 1000
    weight_kg = max(stated_kg, computed_kg)
    if (
        stated_kg
        and computed_kg
        and abs(stated_kg - computed_kg) > WEIGHTS_AGREE * min(stated_kg, computed_kg)
    ):
        draft.remarks.append(
            f"The model states {stated_kg:.0f} kg, and its concrete works out at {computed_kg:.0f} kg. "
            "The larger counts."
        )
    if 1 <= weight_kg <= 500_000:
        draft.keys["weight_kn"] = math.ceil(round(weight_kg * 10, 3)) / 1000
    elif weight_kg:
        draft.questions.append(f"It would weigh {weight_kg:.3g} kg: check the model's units.")


def _ask_about_others(draft: Draft, others: Iterable[Mesh], concrete: Iterable[Mesh]) -> None:
    if sum(mesh.volume_mm3 for mesh in others) > OTHER_PARTS_SHARE * sum(
        mesh.volume_mm3 for mesh in concrete
    ):
        draft.questions.append("It has large parts that are not concrete: what does it weigh with them?")


def _set_shape(draft: Draft, piece: IfcPiece, meshes: dict[Element, Mesh], main: Element) -> None:
    """The main part alone takes the anchors; every part counts towards the centre of gravity."""
    if len(meshes) < max(len(piece.parts), 1):
        raise Unclear("The model gives no closed body for it, or for one of its parts.")
    if not all(map(is_concrete, material_names(main))):
        raise Unclear("It has layers that are not concrete.")
    volumes = np.array([mesh.volume_mm3 for mesh in meshes.values()])
    lying = how_it_lies(meshes[main], [piece.element, main])
    if volumes.max() < MAIN_PART_SHARE * volumes.sum():
        raise Unclear("It is made of several large parts: the model does not show which takes the anchors.")
    centre = volumes @ np.array([mesh.centre for mesh in meshes.values()]) / volumes.sum()
    keys, greatest_mm = face_keys(meshes[main], lying, centre)
    keys["type"] = lying.type
    try:
        _check_weight(draft, OrderLine.model_validate(draft.keys | keys | {"question": "open"}), greatest_mm)
        OrderLine.model_validate(draft.keys | keys | ({"question": "open"} if draft.questions else {}))
    except ValidationError as error:
        raise Unclear(f"As a {lying.type}, its {BadInput.of(error).faults[0]}.") from None
    draft.keys |= keys
    if greatest_mm - keys["thickness_mm"] > 2:
        draft.remarks.append(
            f"It is {keys['thickness_mm']:g} to {greatest_mm:.0f} mm thick, and is checked at the least. "
            "It is taken to be cast the way up that it has in the building."
        )
    if len(meshes) > 1:
        draft.remarks.append("Its smaller parts are not drawn: check that no anchor falls on one.")


def _check_weight(draft: Draft, line: OrderLine, greatest_mm: float) -> None:
    """A piece may outweigh its line, which has the least thickness, but not the box around it."""
    weight_kn, solid_kn = line.weight_kn or 0, line.solid_weight_kn(line.face())
    box_kn = line.length_mm * line.width_mm * greatest_mm / 1e9 * DENSITY_KN_M3
    if weight_kn > 1.3 * box_kn:
        draft.questions.append(
            f"It is said to weigh {weight_kn:.1f} kN, more than its size allows: is it so?"
        )
    elif weight_kn > 1.3 * solid_kn:
        draft.keys["density_kn_m3"] = round(DENSITY_KN_M3 * weight_kn / solid_kn, 1)


def _set_bounding_box(draft: Draft, meshes: list[Mesh]) -> None:
    """Only to tell the piece by. A size that a line cannot have is brought to the nearest that it can."""
    sizes = [0.0, 0.0, 0.0]
    if meshes:
        whole = Mesh(np.concatenate([mesh.triangles for mesh in meshes]))
        axes = plan_axes(whole)
        box = whole.points @ axes.T
        sizes, centre = np.ptp(box, axis=0).round().tolist(), (axes @ whole.centre - box.min(axis=0)).round()
        draft.remarks.append(
            "Its size is that of the box around it as it stands in the building: length, breadth and height. "
            f"Its centre of gravity lies {centre[0]:g}, {centre[1]:g} and {centre[2]:g} mm from a corner."
        )
    for (key, (least, most)), size in zip(_SIZES.items(), sizes, strict=True):
        draft.keys[key] = min(max(size, least), most)
