"""Which elements of a model are precast pieces, and which of their parts are concrete."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import ifcopenshell
from ifcopenshell.util import element as elements

from domain.errors import BadInput
from services.formats.faults import quoted
from services.formats.ifc.materials import is_concrete, is_other, says_in_place, says_precast
from services.formats.orders.drafts import known_class

Element = Any
"""IfcOpenShell's entities get their attributes from the schema, at run time."""

MAX_NESTING = 16
_TOO_DEEP = f"the IFC model nests its assemblies more than {MAX_NESTING} deep, or in a circle"
_UNDEFINED = re.compile(r"\W*(undefined|unnamed|unknown|default|$)", re.I)
_METHODS = ("ConstructionMethod", "CastingMethod", "ConstructionType", "Cast unit type")
_STRUCTURAL = ("IfcSlab", "IfcWall", "IfcBeam", "IfcColumn", "IfcPile", "IfcFooting", "IfcStair", "IfcRamp")
_STRUCTURAL_PARTS = (*_STRUCTURAL, "IfcStairFlight", "IfcRampFlight")


class IfcPiece(NamedTuple):
    element: Element
    parts: list[Element]
    """Those with a body that are of concrete, or are structural and of no stated material."""
    others: list[Element]
    """What else is cast in: anchors, ducts, insulation, facing."""


def find_pieces(model: ifcopenshell.file) -> tuple[list[IfcPiece], dict[str, Counter[str]]]:
    """The pieces, and a count by reason of what was left out."""
    pieces = []
    left_out: dict[str, Counter[str]] = defaultdict(Counter)
    every: Iterable[Element] = model.by_type("IfcElement")
    for element in every:
        if element.is_a("IfcFeatureElement") or _is_part(element):
            continue
        found = list(_pieces_in(element))
        if not found:
            made_of = "".join(f" of {quoted(name)}" for name in material_names(element)[:1])
            left_out["not concrete"][element.is_a() + made_of] += 1
        for piece in found:
            if _is_cast_in_place(piece):
                left_out["cast in place"][piece.element.is_a()] += 1
            else:
                pieces.append(piece)
    return pieces, left_out


def material_names(element: Element) -> list[str]:
    """One for each layer or constituent. A material that is only called undefined is none."""
    materials = filter(None, elements.get_materials(element))
    names = (f"{material.Name or ''} {getattr(material, 'Category', None) or ''}" for material in materials)
    return [name.strip() for name in names if not _UNDEFINED.match(name)]


def _pieces_in(element: Element) -> Iterator[IfcPiece]:
    """An assembly that only groups other assemblies is not itself a piece."""
    bodies = list(dict.fromkeys(filter(_has_body, _family(element, 0))))
    unstated = [part for part in bodies if not material_names(part)]
    structural = [part for part in unstated if any(map(part.is_a, _STRUCTURAL_PARTS))]
    parts = [part for part in bodies if part in structural or _of_concrete(part, element)]
    children = _parts(element)
    if parts and not any(part == element or part in children for part in parts):
        for child in children:
            yield from _pieces_in(child)
    elif parts:
        yield IfcPiece(element, parts, [part for part in bodies if part not in parts])
    elif _of_concrete(element, element) or (
        any(map(element.is_a, _STRUCTURAL)) and not material_names(element)
    ):
        yield IfcPiece(element, unstated, [part for part in bodies if part not in unstated])


def _has_body(element: Element) -> bool:
    shapes = element.Representation.Representations if element.Representation else ()
    return any(shape.RepresentationIdentifier not in ("Axis", "FootPrint", "Box") for shape in shapes)


def _of_concrete(part: Element, whole: Element) -> bool:
    names = material_names(part)
    if not names and part.is_a("IfcBuildingElementPart"):
        names = material_names(whole)
    return any(map(is_concrete, names)) or (len(names) == 1 and has_concrete_class(part))


def has_concrete_class(part: Element) -> bool:
    """A structural part of a material with an unknown name may still state a concrete's class."""
    if not any(map(part.is_a, _STRUCTURAL_PARTS)) or any(map(is_other, material_names(part))):
        return False
    stated = (str(found.get("StrengthClass") or "") for found in elements.get_psets(part).values())
    return any(map(known_class, stated))


def _is_part(element: Element) -> bool:
    for depth in range(MAX_NESTING + 1):
        element = elements.get_aggregate(element)
        if element is None or not element.is_a("IfcElement"):
            return depth > 0
    raise BadInput(_TOO_DEEP)


def _family(element: Element, depth: int) -> Iterator[Element]:
    if depth > MAX_NESTING:
        raise BadInput(_TOO_DEEP)
    yield element
    for part in _parts(element):
        yield from _family(part, depth + 1)


def _parts(element: Element) -> list[Element]:
    parts: Iterable[Element] = elements.get_parts(element)
    return sorted((part for part in parts if part.is_a("IfcElement")), key=lambda part: part.id())


def _is_cast_in_place(piece: IfcPiece) -> bool:
    sets = [found for one in (piece.element, *piece.parts[:1]) for found in elements.get_psets(one).values()]
    methods = [str(found.get(name) or "") for found in sets for name in _METHODS]
    if any(map(says_in_place, methods)):
        return True
    materials = [name for part in piece.parts or [piece.element] for name in material_names(part)]
    concretes = list(filter(is_concrete, materials))
    return bool(concretes) and all(map(says_in_place, concretes)) and not any(map(says_precast, methods))
