"""QR labels, 21 to an A4 sheet of 63.5 × 38.1 mm stickers. The code holds the bare serial or piece id."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import segno

from services.documents.pdf import render_pdf

PER_SHEET = 21


@dataclass(frozen=True)
class Sticker:
    code: str
    lines: tuple[str, ...]


def qr_svg(text: str) -> str:
    """With its quiet zone and a white ground, and readable with a quarter of it soiled."""
    # Left to itself segno picks Latin-1 or Shift JIS, at which a scanner can only guess.
    coding = {} if text.isascii() else {"mode": "byte", "encoding": "utf-8", "eci": True}
    code = segno.make_qr(text, error="q", **coding)  # type: ignore[arg-type]
    svg = code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None)
    return svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" aria-hidden="true" ', 1)


def sheets_of(stickers: Sequence[Sticker], skip: int = 0) -> list[list[Sticker | None]]:
    """The first `skip` places stay empty, for a sheet that is partly used."""
    places = [*[None] * skip, *stickers]
    return [places[start : start + PER_SHEET] for start in range(0, len(places), PER_SHEET)]


def labels_pdf(title: str, stickers: Sequence[Sticker], skip: int = 0) -> bytes:
    sheets = [
        [one and {"code": one.code, "lines": one.lines, "svg": qr_svg(one.code)} for one in sheet]
        for sheet in sheets_of(stickers, skip)
    ]
    return render_pdf(Path(__file__).with_name("labels.typ"), {"title": title, "sheets": sheets})
