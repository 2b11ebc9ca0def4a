"""An order's parts list: what is cast in, against the plant's stock, and the devices that lift it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from domain.anchors.catalogue import Catalogue
from domain.design.result import Design
from services.documents.document import Document, Grid, Notes, filled
from services.documents.wording import NONE, catalogue_name, figure, some_of
from services.formats.table.writer import Value


class Batch(NamedTuple):
    """Pieces that share a design."""

    mark: str
    design: Design | None
    pieces: int
    to_cast: int


class Part(BaseModel):
    kind: Literal["anchor", "bolt", "device"]
    article: str = Field(description="For a device, each article that suits.")
    system: str = ""
    detail: str = Field(default="", description="The thread, or a made loop's embedment.")
    quantity: int = Field(default=0, description="For a device, the most that one lift takes.")
    to_cast: int | None = Field(default=None, description="Of those, in pieces that are not cast yet.")
    stock: int | None = Field(default=None, description="As the plant's catalogue gives it.")
    short: int | None = Field(default=None, description="What this order alone needs beyond the stock.")
    price: float | None = None
    cost: float | None = None
    marks: list[str] = []


class PartsList(BaseModel):
    order: str
    revision: int
    catalogue_version: int = Field(description="Whose prices and stock these are.")
    parts: list[Part]
    incomplete: list[str] = Field(
        description="Marks whose anchors or bolts have no design, and are left out."
    )


def list_parts(order: str, revision: int, batches: Sequence[Batch], catalogue: Catalogue) -> PartsList:
    incomplete = (one.mark for one in batches if one.design is None or one.design.needs_attention)
    return PartsList(
        order=order,
        revision=revision,
        catalogue_version=catalogue.version,
        parts=_gather(batches, catalogue.stock, catalogue.prices),
        incomplete=list(dict.fromkeys(incomplete)),
    )


def _gather(batches: Iterable[Batch], stock: Mapping[str, int], prices: Mapping[str, float]) -> list[Part]:
    parts: dict[tuple[str, ...], Part] = {}
    for batch in batches:
        for new, each in _parts_of(batch.design) if batch.design else ():
            part = parts.setdefault((new.kind, new.system, new.article, new.detail), new)
            part.marks.append(batch.mark)
            if part.kind == "device":
                part.quantity = max(part.quantity, each)
            else:
                part.quantity += each * batch.pieces
                part.to_cast = (part.to_cast or 0) + each * batch.to_cast
    listed, left = [parts[key] for key in sorted(parts)], dict(stock)
    for part in listed:
        part.marks = list(dict.fromkeys(part.marks))
        if part.to_cast is None:
            continue
        if part.article in left:
            # Rows that differ only in detail draw on the same stock.
            part.stock, part.short = stock[part.article], max(part.to_cast - left[part.article], 0)
            left[part.article] = max(left[part.article] - part.to_cast, 0)
        if part.article in prices:
            part.price, part.cost = prices[part.article], round(prices[part.article] * part.quantity, 2)
    return listed


def _parts_of(design: Design) -> Iterator[tuple[Part, int]]:
    if design.status == "designed" and (anchor := design.anchor):
        thread = next(iter(design.stages.values())).device_need.thread
        detail = f"{thread} thread" if thread else ""
        embedded = f"embedded {figure(anchor.embedment_mm)} mm" if anchor.embedment_mm else ""
        part = Part(kind="anchor", article=anchor.article, system=anchor.system, detail=detail or embedded)
        if not anchor.given:
            yield part, len(anchor.positions_mm) + len(anchor.turning_positions_mm)
        for needs in design.stages.values():
            articles = " or ".join(needs.devices) or needs.device_need.coupling
            yield Part(kind="device", article=articles, detail=detail), needs.device_count
    for group in design.bolts:
        if group.bolt:
            yield Part(kind="bolt", article=group.bolt.article), group.count


def parts_table(listed: PartsList) -> tuple[list[str], list[list[Value]]]:
    """Headings and rows for a spreadsheet. Marks with no design get a row, so that nobody orders short."""
    parts = [part.model_dump() | {"marks": ", ".join(part.marks)} for part in listed.parts]
    parts += [{"kind": "no design", "marks": mark} for mark in listed.incomplete]
    return list(Part.model_fields), [[part.get(key) for key in Part.model_fields] for part in parts]


def parts_document(listed: PartsList) -> Document:
    cast_in = [part for part in listed.parts if part.kind != "device"]
    costs = [part.cost for part in cast_in if part.cost is not None]
    unpriced = "" if len(costs) == len(cast_in) else ", without the parts that have no price"
    total = f"Total cost {sum(costs):.2f}{unpriced}. " if costs else ""
    anchors = Grid(
        heading="Anchors and bolts",
        columns=["Article", "Marks", "In all", "To cast", "Stock", "Short", "Price", "Cost"],
        widths=[1, 1, 0, 0, 0, 0, 0, 0],
        numeric=[2, 3, 4, 5, 6, 7],
        rows=[
            [
                *_named(part),
                *map(figure, (part.quantity, part.to_cast, part.stock, part.short)),
                *(NONE if money is None else f"{money:.2f}" for money in (part.price, part.cost)),
            ]
            for part in cast_in
        ],
        flagged=[index for index, part in enumerate(cast_in) if part.short],
        note=f"{total}Other orders may need the same stock. Added bars are on the lifting sheets.",
    )
    devices = Grid(
        heading="Lifting devices",
        columns=["Article", "Marks", "For one lift"],
        widths=[1, 1, 0],
        numeric=[2],
        rows=[[*_named(part), str(part.quantity)] for part in listed.parts if part.kind == "device"],
    )
    missing = [f"No design for the anchors or bolts of: {', '.join(listed.incomplete)}."] * bool(
        listed.incomplete
    )
    order = f"Order {listed.order}, revision {listed.revision}"
    return Document(
        title=f"Parts list {listed.order}",
        subtitle=f"Revision {listed.revision}. Catalogue: {catalogue_name(listed.catalogue_version)}",
        alarm="INCOMPLETE: some marks have no design" if missing else "",
        blocks=filled([Notes(items=missing, urgent=True), anchors, devices]),
        footer=order,
    )


def _named(part: Part) -> list[str]:
    more = ", ".join(filter(None, [part.system, part.detail]))
    return ["\n".join(filter(None, [part.article, more])), some_of(part.marks)]
