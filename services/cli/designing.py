"""What the commands that design with no server share: the order's options, the catalogue and the mix."""

from pathlib import Path
from typing import Annotated

import typer

from domain.anchors.catalogue import Catalogue, built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.curing.mix import SpecimenBasis
from domain.elements.order import Order
from domain.errors import BadInput
from services.cli.files import progress_shown, read_mix
from services.documents.choices import Curing
from services.formats.catalogue_file import MAX_CATALOGUE_BYTES, read_catalogue
from services.formats.faults import faults_in
from services.formats.json_file import validated
from services.formats.limits import MAX_IFC_BYTES, check_size, read_file
from services.formats.options import FileOptions
from services.formats.orders.options import OrderOptions
from services.formats.orders.reader import bundled, read_order

NOT_ALL_DESIGNED = 1

OrderFiles = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="An order: JSON, CSV, xlsx, IFC or ifczip; or PXML and Unitechnik, one file, several or a zip.",
    ),
]
Loop = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=ARTICLE", help="Check the drawn parts of this name as this anchor; repeatable."
    ),
]
Tilting = Annotated[
    bool, typer.Option("--tilting", help="The walls of an IFC or CAD file are cast on a tilting table.")
]
Note = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN", help="A column to keep as a note, unchecked; repeatable."),
]
Concrete = Annotated[
    str | None, typer.Option(metavar="CLASS", help="The class, such as C30/37, for pieces that have none.")
]
Basis = Annotated[
    SpecimenBasis | None, typer.Option(help="How an IFC model's strengths are meant; by default cylinder.")
]
CatalogueFile = Annotated[
    Path | None,
    typer.Option("--catalogue", metavar="FILE", help="The plant's own catalogue, as CSV or xlsx."),
]
MixFile = Annotated[
    Path | None,
    typer.Option("--mix", metavar="FILE", help="A calibrated mix, to estimate hours in the mould."),
]


def order_from(files: list[Path], **options: object) -> tuple[Order, list[str]]:
    """The order, and notes on how it was read."""
    checked = validated(OrderOptions, {name: given for name, given in options.items() if given is not None})
    contents, size = [], 0
    for file in files:
        contents.append((file.name, read_file(file, MAX_IFC_BYTES)))
        check_size(size := size + len(contents[-1][1]), MAX_IFC_BYTES, "the sum of the files")
    name, data = bundled(contents)
    with progress_shown("Reading") as progress:
        order, notes = read_order(data, name, checked, progress)
    return order, list(notes)


def catalogue_from(file: Path | None, ignore: list[str] | None) -> Catalogue:
    if file is None:
        return built_in_catalogue()
    data = read_file(file, MAX_CATALOGUE_BYTES)
    try:
        return plant_catalogue(
            read_catalogue(data, validated(FileOptions, {"ignore": ignore or ()})), version=1
        )
    except BadInput as error:
        raise faults_in(file.name, error) from None


def curing_from(file: Path | None) -> Curing | None:
    if file is None:
        return None
    mix = read_mix(file)
    return Curing(f"{mix.id} at a steady {mix.cured_at_celsius:g} °C", mix.hours_to_reach)
