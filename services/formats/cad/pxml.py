"""PXML 1.x. Fields are child elements, and a number that is absent is 0."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from domain.elements.face import Point, Ring
from domain.errors import BadInput
from services.formats.cad.bounded_xml import read_xml
from services.formats.cad.drawn import LARGEST_FIGURE, DrawnPiece, Layer, MountingPart, circle
from services.formats.faults import quoted

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_ROTATIONS = ("RotX", "RotY", "RotZ")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False, "": False}


def is_xml(data: bytes) -> bool:
    return (
        re.match(rb"[\s\xef\xbb\xbf\xfe\xff]*<(\?xml|!|(\w+:)?PXML_)", data[:400].replace(b"\0", b""))
        is not None
    )


def read_pxml(data: bytes, encoding: str | None) -> Iterator[DrawnPiece]:
    document = read_xml(data, encoding, skip=("Steel", "Feedback"))
    if document.tag != "PXML_Document":
        raise BadInput(f"the file is XML but not PXML: it begins with {quoted(document.tag)}")
    if (version := _text(document, "DocInfo/MajorVersion")) not in ("", "1"):
        raise BadInput(f"PXML version {quoted(version)} is not read; export version 1")
    for order in document.iterfind("Order"):
        for product in order.iterfind("Product"):
            yield _piece(order, product)


def _piece(order: Element, product: Element) -> DrawnPiece:
    slabs = product.findall("Slab")
    piece = DrawnPiece(
        order=_text(order, "OrderNo"),
        mark=_text(product, "ElementNo") or _text(product, "Slab/SlabNo"),
        product_type=_text(product, "ProductType"),
        count=_number(product, "PieceCount"),
        project=_text(order, "Building"),
        drawing=f"{_text(order, 'DrawingNo')} {_text(order, 'DrawingRevision')}".strip(),
        stated_kg=sum(_number(slab, "SlabWeight") for slab in slabs),
        stated_size_mm=_point(slabs[0], "MaxLength", "MaxWidth") if slabs else (0, 0),
        stated_thickness_mm=_number(product, "TotalThickness"),
    )
    for slab in slabs:
        if _is_turned(slab):
            piece.unclear.append("a rotation")
        for outline in slab.iterfind("Outline"):
            kind = outline.attrib["Type"].lower()
            if kind == "lot":
                _add_layer(piece, outline)
            elif kind == "mountpart":
                _add_part(piece, outline)
            else:
                piece.unclear.append(f"an outline of the type {quoted(kind)}")
    return piece


def _add_layer(piece: DrawnPiece, lot: Element) -> None:
    density = 1000 * _number(lot, "UnitWeight")
    piece.layers.append(Layer(_number(lot, "Height"), _text(lot, "ConcreteQuality"), density))
    if _is_turned(lot):
        piece.unclear.append("a rotation")
    for shape in lot.iterfind("Shape"):
        if (is_cutout := _TRUTHS.get(_text(shape, "Cutout").lower())) is None:
            raise BadInput("Cutout is neither true nor false", field=f"line {shape.attrib['line']}")
        (piece.cutouts if is_cutout else piece.contours).append(_ring(shape, _point(lot)))
        corners = shape.findall("SVertex")
        if len(corners) > 1 and any(_number(corner, "Bulge") for corner in corners):
            piece.unclear.append("an arc")
        if any(_text(corner, "Profile") or any(_point(corner, "DX", "DY")) for corner in corners):
            piece.unclear.append("a profiled or sloping edge")


def _add_part(piece: DrawnPiece, outline: Element) -> None:
    at = _point(outline)
    shapes = [_ring(shape, at) for shape in outline.iterfind("Shape")]
    part = MountingPart(_text(outline, "Name"), _text(outline, "MountPartArticle"), at, shapes)
    # Which way it turns does not matter to a part that is drawn around its own X and Y.
    if _is_turned(outline) and max(abs(a - b) for a, b in zip(part.centre, at, strict=True)) > 1:
        piece.unclear.append(f"a rotated mounting part, {quoted(part.name)}")
    piece.parts.append(part)


def _ring(shape: Element, origin: Point) -> Ring:
    corners = shape.findall("SVertex")
    points = tuple((origin[0] + x, origin[1] + y) for x, y in map(_point, corners))
    if len(corners) == 1 and (diameter := abs(_number(corners[0], "Bulge"))):
        return circle(*points[0], diameter / 2)
    return points


def _is_turned(element: Element) -> bool:
    return any(_number(element, name) % 360 for name in _ROTATIONS)


def _point(element: Element, x: str = "X", y: str = "Y") -> Point:
    return _number(element, x), _number(element, y)


def _text(element: Element, name: str) -> str:
    found = element.findall(name)
    if len(found) > 1 and "/" not in name:
        raise BadInput(f"{name} is given twice", field=f"line {found[1].attrib['line']}")
    return " ".join((found[0].text or "").split()) if found else ""


def _number(element: Element, name: str) -> float:
    text = _text(element, name) or "0"
    if not _NUMBER.fullmatch(text) or abs(float(text)) > LARGEST_FIGURE:
        line = element.findall(name)[0].attrib["line"]
        raise BadInput(f"{name} is {quoted(text)}, and not a number such as 2.5", field=f"line {line}")
    return float(text)
