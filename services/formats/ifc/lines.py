"""One piece as an order line. Whatever the model leaves open becomes the line's question."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from shapely.errors import ShapelyError

from domain.concrete import is_light
from domain.elements.order import DENSITY_KN_M3
from domain.handling import Stage
from domain.strength import Strength
from services.formats.faults import quoted
from services.formats.ifc.lying import how_it_lies, plan_axes
from services.formats.ifc.materials import is_concrete, says_in_place, says_light
from services.formats.ifc.meshes import Mesh, Mesher
from services.formats.ifc.pieces import Element, IfcPiece, has_concrete_class, material_names
from services.formats.ifc.properties import STRENGTHS, Properties, class_texts, mark_of
from services.formats.ifc.shapes import face_keys
from services.formats.orders.drafts import PLAUSIBLE_KG_M3, STAND_IN_CLASS, Draft, Unclear, classes_in
from services.formats.orders.options import OrderOptions

MAIN_PART_SHARE = 0.85
OTHER_PARTS_SHARE = 0.02
"""Of the concrete's volume. Were it all steel, it would add some 6 % to the weight."""
FITTING_KG = 5
"""Tekla exports sleeves and fillers as beams of concrete. Nothing so light is lifted by crane."""


def draft_line(
    piece: IfcPiece, mesher: Mesher, properties: Properties, options: OrderOptions
) -> Draft | None:
    """None for a fitting."""
    meshes = {part: mesh for part in piece.parts if (mesh := mesher.mesh(part))}
    main = max(meshes, key=lambda part: meshes[part].volume_mm3, default=piece.element)
    own = properties.of(piece.element)
    of_parts = {part: own if part == piece.element else properties.of(part) for part in {main, *piece.parts}}
    stated = own + of_parts[main]
    part_weights = {part: properties.weight_kg(of_parts[part]) for part in piece.parts}
    stated_kg = properties.weight_kg(own) or sum(filter(None, part_weights.values()))
    computed_kg = _computed_kg(meshes, main, part_weights.get(main))
    is_weighed = stated_kg or (meshes and len(meshes) == len(piece.parts))
    if is_weighed and max(stated_kg, computed_kg) < FITTING_KG and (meshes or not piece.parts):
        return None

    draft = _begun(piece, mark_of(piece.element, stated))
    written = [text for one in ((piece.element, own), *of_parts.items()) for text in class_texts(*one)]
    draft.set_class({name for text in written for name in classes_in(text)}, written, options.concrete)
    light = [name for name in material_names(main) if is_concrete(name) and says_light(name)]
    if light and not is_light(draft.keys["concrete"]):
        draft.questions.append(
            f"Its material {quoted(light[0])} is light concrete, in which most anchors are not rated: "
            "give its class, such as LC25/28, and its density."
        )
    _set_strength(draft, list(properties.strengths_mpa(stated)), options)
    draft.set_weight(stated_kg, computed_kg)
    if not properties.weight_kg(own):
        _ask_about_others(draft, filter(None, map(mesher.mesh, piece.others)), meshes.values())
    if unstated := [part for part in meshes if not material_names(part) and material_names(main)]:
        draft.remarks.append(f"{len(unstated)} of its parts have no material, and were weighed as concrete.")
    if (
        len({says_in_place(name) for part in meshes for name in material_names(part) if is_concrete(name)})
        > 1
    ):
        draft.questions.append(
            "Some of its concrete is cast in place: give the precast part's size and weight."
        )
    try:
        _set_shape(draft, piece, meshes, main)
    except (Unclear, ShapelyError, ValueError) as unclear:
        cause = unclear if isinstance(unclear, Unclear) else "Its outline could not be traced."
        draft.questions.append(
            f"{cause} Give its type, its size as it lies in the mould, and its anchor zone."
        )
        _set_bounding_box(draft, list(meshes.values()))
    return draft


def unread_line(piece: IfcPiece, properties: Properties) -> Draft:
    """For a piece on which reading failed. It stays in the order, so that nobody forgets to cast it."""
    stated = []
    with suppress(Exception):
        stated = properties.of(piece.element)
    draft = _begun(piece, mark_of(piece.element, stated))
    draft.keys["concrete"] = STAND_IN_CLASS
    draft.set_box((0, 0, 0))
    draft.questions.append(
        f"The piece that {draft.origin} could not be read, and its figures here are stand-ins. "
        "Give its type, size, class and weight."
    )
    return draft


def _begun(piece: IfcPiece, mark: str) -> Draft:
    origin = f"has the GlobalId {quoted(piece.element.GlobalId)}"
    return Draft("model", origin, {"mark": mark, "type": "other", "quantity": 1})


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


def _ask_about_others(draft: Draft, others: Iterable[Mesh], concrete: Iterable[Mesh]) -> None:
    if sum(mesh.volume_mm3 for mesh in others) > OTHER_PARTS_SHARE * sum(
        mesh.volume_mm3 for mesh in concrete
    ):
        draft.questions.append("It has large parts that are not concrete: what does it weigh with them?")


def _set_shape(draft: Draft, piece: IfcPiece, meshes: dict[Element, Mesh], main: Element) -> None:
    """The main part alone takes the anchors; every part counts towards the centre of gravity."""
    if len(meshes) < max(len(piece.parts), 1):
        raise Unclear("The model gives no closed body for it, or for one of its parts.")
    names = material_names(main)
    if not all(map(is_concrete, names)) and not (len(names) == 1 and has_concrete_class(main)):
        raise Unclear("It has layers that are not concrete.")
    volumes = np.array([mesh.volume_mm3 for mesh in meshes.values()])
    lying = how_it_lies(meshes[main], [piece.element, main])
    if volumes.max() < MAIN_PART_SHARE * volumes.sum():
        raise Unclear("It is made of several large parts: the model does not show which takes the anchors.")
    centre = volumes @ np.array([mesh.centre for mesh in meshes.values()]) / volumes.sum()
    keys, recesses, greatest_mm = face_keys(meshes[main], lying, centre)
    draft.set_shape(keys | {"type": lying.type}, greatest_mm)
    draft.set_recesses(recesses, "recesses")
    if lying.type == "wall" and not any(one.is_a("IfcWall") for one in (piece.element, main)):
        draft.remarks.append(f"The model calls it an {main.is_a()}. By its shape it is a wall, cast flat.")
    if greatest_mm - keys["thickness_mm"] > 2:
        draft.remarks.append(
            f"It is {keys['thickness_mm']:g} to {greatest_mm:.0f} mm thick, and is checked at the least. "
            "It is taken to be cast the way up that it has in the building."
        )
    if len(meshes) > 1:
        draft.remarks.append("Its smaller parts are not drawn: check that no anchor falls on one.")


def _set_bounding_box(draft: Draft, meshes: list[Mesh]) -> None:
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
    draft.set_box(sizes)
