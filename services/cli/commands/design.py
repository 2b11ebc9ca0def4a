import json

import typer

from domain.design.designer import design_line
from services.cli.design_report import design_report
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
from services.cli.files import Dates, Decimal, Encoding, Ignore, SheetName, progress_shown, show
from services.cli.options import AsJson


def command(
    files: OrderFiles,
    as_json: AsJson = False,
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
    """Design an order with no server. Exits 0 if all is designed, 1 if some is not, 2 on bad input."""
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
    designs = []
    with progress_shown("Designing") as progress:
        for line in order.lines:
            design = design_line(line, catalogue=catalogue)
            designs.append(curing.with_hours(design) if curing else design)
            progress(len(designs), len(order.lines))
    if as_json:
        # A line at a time: a large order's checks would not fit in memory twice.
        show(f'{{"id": {json.dumps(order.id)}, "notes": {json.dumps(notes)}, "lines": [')
        for number, design in enumerate(designs, 1):
            show(design.model_dump_json(indent=2, ensure_ascii=True) + ("," if number < len(designs) else ""))
        show("]}")
    else:
        show("\n".join(design_report(order, designs, notes, curing)))
    if any(design.needs_attention for design in designs):
        raise typer.Exit(NOT_ALL_DESIGNED)
