from typing import Annotated

import typer

from services.cli.opening import opened_plant
from services.cli.options import Data
from services.plant.upkeep.verification import verify


def command(
    data: Data = None,
    known_hash: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="The last hash of an earlier run, which must still be there."),
    ] = None,
) -> None:
    """Check that the record is unchanged, and decide every lift again. Exits 1 on any fault."""
    with opened_plant(data) as plant, plant.reading() as tx:
        result = verify(tx, known_hash=known_hash)
    for fault in result.faults:
        typer.echo(fault)
    for note in result.notes:
        typer.echo(f"Note: {note}")
    verdict = (
        f"{len(result.faults)} faults" if result.faults else "no faults" if result.notes else "all agree"
    )
    typer.echo(f"{result.events} events and {result.lifts} lifts checked: {verdict}.")
    typer.echo(f"Last hash: {result.last_hash or 'none'}")
    raise typer.Exit(1 if result.faults else 0)
