"""A drawn piece as an order line. Whatever the file leaves open becomes the line's question."""

import shapely
from pydantic import ValidationError
from shapely import Polygon
from shapely.errors import ShapelyError

from domain.concrete import is_light
from domain.elements.face import Point, Ring
from domain.elements.order import DENSITY_KN_M3, MAX_OPENINGS, MAX_QUANTITY, ElementType
from services.formats.cad.drawn import DrawnPiece, Layer
from services.formats.cad.loops import article_of, pin_loops
from services.formats.faults import printable, quoted
from services.formats.orders.drafts import PLAUSIBLE_KG_M3, Draft, Unclear, known_class
from services.formats.orders.faces import opening_keys, outline_of, polygons_of
from services.formats.orders.options import OrderOptions

_TYPES: dict[str, ElementType] = {"09": "wall", "06": "slab"}
_NOT_SOLID: dict[str, tuple[ElementType, str]] = {
    "00": ("slab", "a lattice-girder plate"),
    "10": ("hollow_core", "a hollow-core slab"),
    "11": ("sandwich", "a sandwich panel"),
}
SIZES_AGREE = 0.05
LIGHTEST_NORMAL_KG_M3 = 2000
"""EN 206 calls anything lighter light concrete."""
LEAST_RECESS_MM2 = 4000
"""A socket box covers more of the face; a magnet or a spacer covers less."""


def draft_line(piece: DrawnPiece, options: OrderOptions, source: str) -> Draft:
    piece.check_size()
    mark = " ".join(printable(piece.mark).split())[:90].strip(". ") or printable(source)[-90:].strip(". ")
    draft = Draft("file", f"comes from {quoted(source)}", {"mark": mark or "no mark", "quantity": 1})
    if piece.drawing:
        draft.keys["drawing"] = printable(piece.drawing)[:200]
    _set_count(draft, piece.count)
    _set_type(draft, piece)
    written = [layer.concrete for layer in piece.layers if layer.concrete]
    draft.set_class({name for name in map(known_class, written) if name}, written, options.concrete)
    if piece.unclear:
        draft.questions.append(
            f"It has {' and '.join(list(dict.fromkeys(piece.unclear))[:4])}, which Liftgate cannot read for "
            "certain: check its outline, its weight and its anchors."
        )
    thickness_mm = _thickness(draft, piece)
    try:
        _set_shape(draft, piece, thickness_mm, options)
    except (Unclear, ShapelyError, ValidationError) as unclear:
        cause = unclear if isinstance(unclear, Unclear) else "Its outline could not be traced."
        draft.questions.append(f"{cause} Give its size and shape.")
        if "weight_kn" not in draft.keys:
            draft.set_weight(piece.stated_kg, 0)
        draft.set_box([*piece.stated_size_mm, thickness_mm])
    return draft


def _set_count(draft: Draft, count: float) -> None:
    if count == 0:
        draft.remarks.append("The file gives no number of pieces, so one was taken.")
    elif count == int(count) and 1 <= count <= MAX_QUANTITY:
        draft.keys["quantity"] = int(count)
    else:
        draft.questions.append(f"The file asks for {count:g} pieces: how many are to be cast?")


def _set_type(draft: Draft, piece: DrawnPiece) -> None:
    code = piece.product_type.zfill(2) if piece.product_type else ""
    if code in _TYPES:
        draft.keys["type"] = _TYPES[code]
    elif code in _NOT_SOLID:
        draft.keys["type"], what = _NOT_SOLID[code]
        draft.questions.append(f"Its product type {code} means {what}: give its anchor zone, or its design.")
    else:
        draft.keys["type"] = "other"
        draft.questions.append(f"Its product type {quoted(code)} is not known: give its type.")


def _thickness(draft: Draft, piece: DrawnPiece) -> float:
    """Never the production thickness, which is the room that it takes on the pallet."""
    of_layers = sum(layer.thickness_mm for layer in piece.layers)
    if len(piece.layers) > 1:
        draft.questions.append(
            f"It has {len(piece.layers)} layers or shells: give its thickness, its weight, "
            "and the one that takes the anchors."
        )
        return piece.stated_thickness_mm or of_layers
    if piece.stated_thickness_mm and abs(piece.stated_thickness_mm - of_layers) > 1:
        draft.questions.append(
            f"It is {piece.stated_thickness_mm:g} mm thick in all, but its concrete is {of_layers:g} mm: "
            "which takes the anchors?"
        )
    return of_layers


def _set_shape(draft: Draft, piece: DrawnPiece, thickness_mm: float, options: OrderOptions) -> None:
    if not piece.layers or not piece.contours:
        raise Unclear("The file gives no concrete outline for it.")
    x0, y0, x1, y1 = shapely.multipoints([p for ring in piece.contours for p in ring] or [(0, 0)]).bounds
    size_mm = (round(x1 - x0, 1), round(y1 - y0, 1))

    def moved(point: Point) -> Point:
        return round(point[0] - x0, 1), round(point[1] - y0, 1)

    def drawn(ring: Ring) -> Polygon:
        if len(set(ring)) < 3 or not (polygon := Polygon(list(map(moved, ring)))).is_valid:
            raise Unclear("Its outline or a cutout crosses itself, or has no area.")
        return polygon

    whole = shapely.union_all(list(map(drawn, piece.contours)))
    cutouts = list(map(drawn, piece.cutouts))
    face = whole.difference(shapely.union_all(cutouts))
    computed_kg = sum(face.area * one.thickness_mm / 1e9 * _density(draft, one) for one in piece.layers)
    # Each shell has an outline of its own, so only the stated weight tells of several.
    draft.set_weight(piece.stated_kg, computed_kg if len(piece.layers) == 1 or not piece.stated_kg else 0)
    if not isinstance(whole, Polygon) or whole.interiors or face.is_empty:
        raise Unclear("Its concrete is not in one piece.")
    for stated, mm in zip(piece.stated_size_mm, size_mm, strict=True):
        if stated and abs(stated - mm) > SIZES_AGREE * mm:
            draft.questions.append(
                f"The file states a size of {stated:g} mm, and draws {mm:g} mm: which is it?"
            )
    articles = options.loop_articles
    loops = [(article, moved(p.centre)) for p in piece.parts if (article := article_of(p, articles))]
    others = [ring for part in piece.parts if not article_of(part, articles) for ring in part.shapes]
    covered = [
        Polygon(list(map(moved, ring))).convex_hull if len(set(ring)) > 2 else Polygon() for ring in others
    ]
    keys: dict[str, object] = {"length_mm": size_mm[0], "width_mm": size_mm[1], "thickness_mm": thickness_mm}
    if outline := outline_of(whole, size_mm):
        keys["outline_mm"] = outline
    if openings := opening_keys(
        _apart([one for one in cutouts if one.intersection(whole).area > 1]), size_mm
    ):
        keys["openings"] = openings
    recesses = [one for one in covered if one.intersection(face).area >= LEAST_RECESS_MM2]
    draft.set_shape(keys, thickness_mm)
    draft.set_recesses(opening_keys(_apart(recesses), size_mm), "drawn parts")
    if loops:
        pin_loops(draft, loops, face)


def _apart(shapes: list[Polygon]) -> list[Polygon]:
    """Those that overlap become one. Those that only touch stay as they were drawn."""
    if len(shapes) > 4 * MAX_OPENINGS:
        raise Unclear(f"It has more than {MAX_OPENINGS} openings or drawn parts.")
    united = shapely.union_all(shapes)
    return shapes if sum(shape.area for shape in shapes) - united.area < 1 else polygons_of(united)


def _density(draft: Draft, layer: Layer) -> float:
    """The file's own if it is heavy, or suits the class; otherwise 25 kN/m³."""
    stated, usual = layer.density_kg_m3, DENSITY_KN_M3 * 100
    if stated > 4500:
        draft.questions.append(f"Its density would be {stated:g} kg/m³: check the unit.")
        return usual
    if is_light(draft.keys["concrete"]) and 500 <= stated <= 2200:
        draft.keys["density_kn_m3"] = round(stated / 100, 2)
        return stated
    if 0 < stated < LIGHTEST_NORMAL_KG_M3:
        draft.questions.append(f"Its density of {stated:g} kg/m³ is that of light concrete: give its class.")
    return stated if stated >= PLAUSIBLE_KG_M3[0] else usual
