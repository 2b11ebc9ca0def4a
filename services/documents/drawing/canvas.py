"""An SVG that grows to hold what is drawn. It has no styles or ids, so it can stand inside any page."""

import re
from collections.abc import Sequence
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, tostring

from domain.elements.face import Point

INK = "#1b1f23"
FAINT = "#6a737d"
CONCRETE = "#e4e6e8"
SHADE = "#c3c8cd"
ANCHOR = "#b3261e"
SLING = "#0b57d0"
PAPER = "#ffffff"

_MARGIN = 10
_LETTER_WIDTH = 0.6
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


class Canvas:
    """Units are pixels, and y points up."""

    def __init__(self, text_size: float) -> None:
        self.text_size = text_size
        self._shapes = Element("g", {"stroke-linejoin": "round", "stroke-linecap": "round"})
        self._reach: list[Point] = []

    def line(
        self, points: Sequence[Point], colour: str = INK, width: float = 1, dashed: bool = False
    ) -> None:
        dashes = {"stroke_dasharray": "5 4"} if dashed else {}
        self._add(
            "polyline", points=self._path(points), fill="none", stroke=colour, stroke_width=width, **dashes
        )

    def polygon(self, points: Sequence[Point], fill: str, colour: str = INK) -> None:
        self._add("polygon", points=self._path(points), fill=fill, stroke=colour, stroke_width=1.2)

    def circle(self, at: Point, radius: float, fill: str, colour: str = INK, width: float = 1) -> None:
        x, y = at
        self._reach += [(x - radius, y - radius), (x + radius, y + radius)]
        self._add("circle", cx=x, cy=-y, r=radius, fill=fill, stroke=colour, stroke_width=width)

    def text(
        self, at: Point, words: str, colour: str = INK, align: Literal["start", "middle", "end"] = "middle"
    ) -> None:
        """`at` is halfway up the letters."""
        (x, y), size, width = at, self.text_size, self.text_width(words)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[align]
        self._reach += [(left, y - size / 2), (left + width, y + size / 2)]
        shape = self._add("text", x=x, y=0.35 * size - y, fill=colour, font_size=size, text_anchor=align)
        shape.text = _NOT_IN_XML.sub("", words)

    def text_width(self, words: str) -> float:
        return _LETTER_WIDTH * self.text_size * len(words)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top of all that is drawn so far."""
        xs, ys = zip(*self._reach, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def svg(self, title: str) -> str:
        left, bottom, right, top = self.bounds
        box = (left - _MARGIN, -top - _MARGIN, right - left + 2 * _MARGIN, top - bottom + 2 * _MARGIN)
        x, y, width, height = (f"{side:.1f}" for side in box)
        title = _NOT_IN_XML.sub("", title)
        root = Element(
            "svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"{x} {y} {width} {height}", role="img"
        )
        root.set("font-family", "sans-serif")
        SubElement(root, "title").text = title
        SubElement(root, "rect", x=x, y=y, width=width, height=height, fill=PAPER)
        root.append(self._shapes)
        return tostring(root, encoding="unicode")

    def _path(self, points: Sequence[Point]) -> str:
        self._reach += points
        return " ".join(f"{x:.1f},{-y:.1f}" for x, y in points)

    def _add(self, tag: str, **attributes: str | float) -> Element:
        written = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{value:.1f}"
            for name, value in attributes.items()
        }
        return SubElement(self._shapes, tag, written)
