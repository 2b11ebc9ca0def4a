"""A document as plain text in blocks, so that its page and its PDF cannot say different things."""

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel


class Facts(BaseModel):
    kind: Literal["facts"] = "facts"
    heading: str = ""
    items: list[tuple[str, str]]


class Grid(BaseModel):
    """A table. A line break in a cell sets the rest of it in small type."""

    kind: Literal["grid"] = "grid"
    heading: str = ""
    columns: list[str]
    rows: list[list[str]]
    widths: list[int] = []
    """Each column's share of the page; 0 is as wide as its content."""
    numeric: list[int] = []
    """The columns that are set to the right."""
    flagged: list[int] = []
    """The rows that must catch the eye."""
    note: str = ""


class Notes(BaseModel):
    kind: Literal["notes"] = "notes"
    heading: str = ""
    items: list[str]
    urgent: bool = False


class Figure(BaseModel):
    svg: str
    caption: str


class Figures(BaseModel):
    """Drawings side by side."""

    kind: Literal["figures"] = "figures"
    heading: str = ""
    items: list[Figure]


class Signatures(BaseModel):
    kind: Literal["signatures"] = "signatures"
    heading: str = ""
    roles: list[str]


Block = Facts | Grid | Notes | Figures | Signatures


class Document(BaseModel):
    title: str
    subtitle: str = ""
    alarm: str = ""
    """Why nobody may act on the document. It stands on every page."""
    blocks: list[Block]
    footer: str = ""


def filled(blocks: Iterable[Block]) -> list[Block]:
    """Without the blocks that have nothing in them."""
    return [
        block
        for block in blocks
        if isinstance(block, Signatures) or (block.rows if isinstance(block, Grid) else block.items)
    ]
