"""The plant's own catalogue, for commands that design with no server."""

from pathlib import Path
from typing import Annotated

import typer

from domain.anchors.catalogue import Catalogue, built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.errors import BadInput
from services.formats.catalogue_file import MAX_CATALOGUE_BYTES, read_catalogue
from services.formats.faults import faults_in
from services.formats.limits import read_file

CatalogueFile = Annotated[
    Path | None,
    typer.Option("--catalogue", metavar="FILE", help="The plant's own catalogue, as CSV or xlsx."),
]


def catalogue_from(file: Path | None) -> Catalogue:
    """Faults name the file, so that they are not taken for the order's."""
    if file is None:
        return built_in_catalogue()
    data = read_file(file, MAX_CATALOGUE_BYTES)
    try:
        return plant_catalogue(read_catalogue(data), version=1)
    except BadInput as error:
        raise faults_in(file.name, error) from None
