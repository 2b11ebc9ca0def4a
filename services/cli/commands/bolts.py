from pathlib import Path
from typing import Annotated

import typer

from domain.bolts.request import BoltRequest
from domain.bolts.selection import design_bolts
from services.cli.options import AsJson
from services.documents.bolts import bolt_blocks
from services.documents.terminal import print_blocks
from services.formats.json_file import read_json_as
from services.formats.limits import MB, read_file


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The loads and the base, as JSON.")],
    as_json: AsJson = False,
) -> None:
    """Choose HPM or PPM anchor bolts for a connection. Exits 0 if one fits, 1 if none, 2 on bad input."""
    design = design_bolts(read_json_as(BoltRequest, read_file(file, MB)))
    if as_json:
        typer.echo(design.model_dump_json(indent=2))
    else:
        print_blocks(bolt_blocks(design))
    raise typer.Exit(0 if design.status == "designed" else 1)
