"""Unitechnik 6.0: blocks of fixed columns. A block is its name, a version line, its data and END."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

from domain.elements.face import Point, Ring
from domain.errors import BadInput, TooLarge
from services.formats.cad.drawn import DrawnPiece, Layer, MountingPart, circle
from services.formats.decoding import decode
from services.formats.faults import quoted
from services.formats.limits import MAX_CAD_LINES

_VERSION = "600"
_READ = ("HEADER__", "SLABDATE", "CONTOUR_", "CUTOUT__", "MOUNPART")
_NUMBER = re.compile(r"[+-]?\d{1,9}(\.\d{1,9})?", re.ASCII)


def is_unitechnik(data: bytes) -> bool:
    return re.match(rb"[\s\xef\xbb\xbf\xfe\xff]*HEADER__", data[:400].replace(b"\0", b"")) is not None


class _Lines:
    """The file, a line at a time. Every fault names the line that was read last."""

    def __init__(self, text: str) -> None:
        if max(text.count("\n"), text.count("\r")) > MAX_CAD_LINES:
            raise TooLarge(f"the file is over the limit of {MAX_CAD_LINES:,} lines")
        self._lines, self._number, self.last = io.StringIO(text, newline=None), 0, ""

    def __iter__(self) -> Iterator[str]:
        for line in self._lines:
            self._number, self.last = self._number + 1, line.rstrip("\n")
            yield self.last

    def next(self) -> str:
        if (line := next(iter(self), None)) is None:
            raise self.fault("the file is cut short")
        return line

    def fault(self, cause: str) -> BadInput:
        return BadInput(cause, field=f"line {self._number}")

    def number(self, text: str, what: str) -> float:
        if not _NUMBER.fullmatch(text.strip()):
            raise self.fault(f"should give {what}, but has {quoted(text.strip())}")
        return float(text)

    def columns(self, first: int, last: int, what: str) -> float:
        """Counted from 1. A figure that runs on past its columns has been shifted, and would be misread."""
        if (self.last[first - 2 : first - 1] + self.last[last : last + 1]).strip():
            raise self.fault(f"should give {what} in columns {first} to {last}, with a space on each side")
        return self.number(self.last[first - 1 : last], what)

    def count(self, what: str, at: int = 0) -> int:
        """A field of the next line."""
        return int(self.number((self.next().split() or [""])[at], f"the number of {what}"))

    def skip_to_end(self) -> None:
        while self.next().strip() != "END":
            if self.last.strip() in _READ:
                raise self.fault("begins a block before the last one has its END")

    def end(self) -> None:
        if self.next().strip() != "END":
            raise self.fault("should be END: the block holds more than its count says")


def read_unitechnik(data: bytes, encoding: str | None) -> Iterator[DrawnPiece]:
    """Reinforcement is passed over. The slabs under one header that share a mark are one piece's shells."""
    lines = _Lines(decode(data, encoding))
    header, closed = DrawnPiece("", "", ""), False
    pieces: dict[str, DrawnPiece] = {}
    piece = None
    for line in lines:
        if (block := line.strip()) == "END HEADER__":
            if len(pieces) > 1 and header.product_type not in ("06", "09"):
                for one in pieces.values():
                    one.unclear.append("other slabs under its header, which may be shells of it")
            yield from pieces.values()
            pieces, piece, closed = {}, None, True
        if block not in _READ:
            continue
        _check_version(lines)
        if block == "HEADER__":
            if pieces:
                raise lines.fault("begins an order before the last one has its END HEADER__")
            first, closed = lines.next(), False
            header = DrawnPiece(first[:20].strip(), "", first[41:43].strip())
            lines.skip_to_end()
        elif block == "SLABDATE":
            mark = lines.next()[:15].strip()
            new = replace(header, mark=mark, layers=[], contours=[], cutouts=[], parts=[], unclear=[])
            piece, closed = pieces.setdefault(mark, new), False
            _read_slab(lines, piece)
        elif piece is None:
            raise lines.fault(f"{block} comes before any SLABDATE")
        elif block == "MOUNPART":
            piece.parts += [_part(lines) for _ in range(lines.count("mounting parts"))]
            lines.end()
        else:
            _read_outlines(lines, piece, piece.contours if block == "CONTOUR_" else piece.cutouts)
    if not closed:
        raise lines.fault("the file is cut short: it does not end with END HEADER__")


def _check_version(lines: _Lines) -> None:
    if (version := lines.next().strip()) != _VERSION:
        if re.fullmatch(r"\d{3}", version):
            name = f"{version[0]}.{version[1:].strip('0') or 0}"
            raise lines.fault(f"Unitechnik {name} ({version}) is not read; export version 6.0, or PXML")
        raise lines.fault(f"should give the version, {_VERSION}, but has {quoted(version)}")


def _read_slab(lines: _Lines, piece: DrawnPiece) -> None:
    lines.next()
    piece.stated_kg += lines.columns(30, 36, "the weight")
    for _ in range(lines.count("layers")):
        concrete = lines.next()[10:30].strip()
        thickness, density = lines.columns(7, 9, "the thickness"), lines.columns(32, 36, "the density")
        piece.layers.append(Layer(thickness, concrete, 1000 * density))
    lines.next()
    piece.stated_size_mm = lines.columns(1, 5, "the length"), lines.columns(7, 11, "the width")
    lines.skip_to_end()


def _read_outlines(lines: _Lines, piece: DrawnPiece, rings: list[Ring]) -> None:
    for _ in range(lines.count("outlines")):
        shapes, unknown = _shapes(lines, lines.count("lines of geometry", -1))
        rings += [shape[:-1] if shape[0] == shape[-1] else shape for shape in shapes]
        if unknown:
            piece.unclear.append("an arc, or other geometry that is not known")
        elif any(shape[0] != shape[-1] for shape in shapes):
            piece.unclear.append("an outline that is not closed")
    lines.end()


def _part(lines: _Lines) -> MountingPart:
    name = " ".join(lines.next()[23:].split())
    lines.next()
    lines.next()
    count = lines.count("lines of geometry", -1)
    x, y = (lines.number(text, "the part's X and Y") for text in (*lines.last.split(), "", "", "")[2:4])
    return MountingPart(name, "", (x, y), _shapes(lines, count)[0])


def _shapes(lines: _Lines, count: int) -> tuple[list[Ring], bool]:
    """Lines that go on from the last one's end are joined. Also, whether any was of an unknown kind."""
    shapes: list[list[Point]] = []
    unknown = False
    for _ in range(count):
        kind, *fields = lines.next().split() or [""]
        if kind not in ("P", "S", "K"):
            if len(kind) != 1:
                raise lines.fault(f"should be a line of geometry, but has {quoted(kind)}")
            unknown = True
            continue
        points = _points(lines, kind, fields)
        if shapes and shapes[-1][-1] == points[0] and shapes[-1][0] != shapes[-1][-1]:
            shapes[-1] += points[1:]
        else:
            shapes.append(points)
    return [tuple(shape) for shape in shapes], unknown


def _points(lines: _Lines, kind: str, fields: list[str]) -> list[Point]:
    """After each point but the first stands an attribute, which is no figure."""
    count = int(lines.number((fields.pop(0) if fields else ""), "the number of points")) if kind == "P" else 2
    if count < 2 or len(fields) < (3 if kind == "K" else 3 * count - 2):
        raise lines.fault("has fewer points than it should")
    if kind == "K":
        ring = circle(*(lines.number(text, "a circle's centre and radius") for text in fields[:3]))
        return [*ring, ring[0]]
    starts = (0, *range(2, 3 * count - 2, 3))
    return [(lines.number(fields[at], "an X"), lines.number(fields[at + 1], "a Y")) for at in starts]
