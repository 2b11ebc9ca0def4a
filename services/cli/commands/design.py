import json
from pathlib import Path
from typing import Annotated

import typer

from domain.curing.mix import SpecimenBasis
from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from services.cli.catalogue import CatalogueFile, catalogue_from
from services.cli.design_report import design_report
from services.cli.files import Decimal, Encoding, Ignore, SheetName, progress_shown, show
from services.cli.options import AsJson
from services.formats.json_file import validated
from services.formats.limits import MAX_IFC_BYTES, read_file
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import read_order

NOT_ALL_DESIGNED = 1


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An order: JSON, CSV, xlsx, IFC or ifczip.")],
    as_json: AsJson = False,
    catalogue_file: CatalogueFile = None,
    concrete: Annotated[
        str | None, typer.Option(metavar="CLASS", help="For each piece that the file gives no class.")
    ] = None,
    basis: Annotated[
        SpecimenBasis | None, typer.Option(help="Of the strengths in an IFC model; by default cylinder.")
    ] = None,
    ignore: Ignore = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
) -> None:
    """Design an order with no server. Exits 0 if all is designed, 1 if some is not, 2 on bad input."""
    given = {"concrete": concrete, "basis": basis, "ignore": ignore or (), "decimal": decimal}
    options = validated(OrderOptions, given | {"encoding": encoding, "sheet": sheet})
    with progress_shown("Reading") as progress:
        order, notes = read_order(read_file(file, MAX_IFC_BYTES), file.name, options, progress)
    policy, catalogue = DesignPolicy(), catalogue_from(catalogue_file)
    designs = []
    with progress_shown("Designing") as progress:
        for line in order.lines:
            designs.append(design_line(line, policy, catalogue))
            progress(len(designs), len(order.lines))
    if as_json:
        # A line at a time: a large order's checks would not fit in memory twice.
        show(f'{{"id": {json.dumps(order.id)}, "notes": {json.dumps(notes)}, "lines": [')
        for number, design in enumerate(designs, 1):
            show(design.model_dump_json(indent=2, ensure_ascii=True) + ("," if number < len(designs) else ""))
        show("]}")
    else:
        show("\n".join(design_report(order, designs, notes)))
    if any(design.needs_attention for design in designs):
        raise typer.Exit(NOT_ALL_DESIGNED)
