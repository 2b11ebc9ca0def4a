from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from domain.anchors.catalogue import Catalogue
from domain.design.designer import design_line
from domain.design.result import Design
from domain.elements.order import Order, OrderLine
from domain.errors import BadInput, Fault, TooLarge
from services.cli.designing import (
    NOT_ALL_DESIGNED,
    Basis,
    CatalogueFile,
    Concrete,
    Loop,
    MixFile,
    Note,
    OrderFiles,
    Tilting,
    catalogue_from,
    curing_from,
    order_from,
)
from services.cli.files import Dates, Decimal, Encoding, Ignore, SheetName, paragraph, show
from services.documents.choices import Curing, hours_words
from services.documents.document import Document
from services.documents.lifting_sheet import Provenance, lifting_sheet
from services.documents.parts import Batch, list_parts, parts_document
from services.documents.pdf import documents_pdf
from services.documents.wording import at_least, words
from services.formats.faults import quoted, refuse

MOST_SHEETS = 200


def command(
    files: OrderFiles,
    output: Annotated[
        Path | None, typer.Option(metavar="PDF", help="By default FILE's name with -sheets.pdf, here.")
    ] = None,
    mark: Annotated[
        list[str] | None,
        typer.Option("--mark", metavar="MARK", help="Only this mark, and no parts list; repeatable."),
    ] = None,
    catalogue_file: CatalogueFile = None,
    mix_file: MixFile = None,
    concrete: Concrete = None,
    basis: Basis = None,
    loop: Loop = None,
    tilting: Tilting = False,
    note: Note = None,
    ignore: Ignore = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
) -> None:
    """Write an order's lifting sheets and parts list as a PDF, with no server. Exits as 'design' does."""
    output = output or Path(f"{files[0].stem}-sheets.pdf")
    if output.suffix.lower() != ".pdf":
        raise BadInput("must end in .pdf", field="--output")
    catalogue, curing = catalogue_from(catalogue_file, ignore), curing_from(mix_file)
    order, notes = order_from(
        files,
        loop=loop,
        tilting=tilting,
        note=note,
        dates=dates,
        concrete=concrete,
        basis=basis,
        ignore=ignore,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    designed = [(line, design_line(line, catalogue=catalogue)) for line in _chosen(order, mark or [])]

    record = f"Catalogue file {catalogue_file.name}" if catalogue_file else ""
    of = Provenance(order.id, order.revision, order.project, record)
    documents = [lifting_sheet(line, design, of, curing) for line, design in designed]
    if not mark:
        documents.append(_parts(order, designed, catalogue))
    output.write_bytes(documents_pdf(*documents))
    summary = [*notes, *(_summary(design, curing) for _, design in designed), f"Wrote {output}"]
    show("\n".join(map(paragraph, summary)))
    raise typer.Exit(NOT_ALL_DESIGNED if any(design.needs_attention for _, design in designed) else 0)


def _chosen(order: Order, marks: Sequence[str]) -> list[OrderLine]:
    known = {line.mark for line in order.lines}
    refuse(Fault("--mark", f"the order has no mark {quoted(mark)}") for mark in marks if mark not in known)
    lines = [line for line in order.lines if not marks or line.mark in marks]
    if len(lines) > MOST_SHEETS:
        raise TooLarge(f"one PDF holds {MOST_SHEETS} sheets and the order has {len(lines)}: choose by --mark")
    return lines


def _parts(order: Order, designed: Sequence[tuple[OrderLine, Design]], catalogue: Catalogue) -> Document:
    batches = [Batch(line.mark, design, line.quantity, line.quantity) for line, design in designed]
    return parts_document(list_parts(order.id, order.revision, batches, catalogue))


def _summary(design: Design, curing: Curing | None) -> str:
    if design.anchor is None:
        return f"{design.mark}: {words(design.status)}"
    parts = [
        f"{design.mark}: {design.anchor.count} × {design.anchor.article}",
        f"demould at {at_least(design.stages['demould'].required_cube_mpa)} MPa",
    ]
    if curing:
        parts.append(hours_words(curing.hours_in_mould(design)))
    return ", ".join(parts + ["but no bolt fits"] * design.needs_attention)
