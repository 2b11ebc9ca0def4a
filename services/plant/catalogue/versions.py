"""The catalogue that the plant designs with and matches devices against, and its versions."""

from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy.orm import defer
from sqlmodel import col, select

from domain.anchors.catalogue import Catalogue, built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.store.tables.catalogue import CatalogueVersion

_NEWEST = (
    select(CatalogueVersion.version, CatalogueVersion.digest)
    .order_by(col(CatalogueVersion.version).desc())
    .limit(1)
)

_built: dict[tuple[int, str], Catalogue] = {}
"""The catalogue last used, by version and digest. A version alone could be another database's."""


class VersionView(BaseModel, from_attributes=True):
    version: int = Field(description="0 is the built-in catalogue alone.")
    row_count: int = 0
    loaded_at: datetime | None = None
    loaded_by: str | None = None


class CatalogueView(VersionView):
    rows: list[CatalogueRow] = Field(default=[], description="What the plant adds to the built-in catalogue.")


def current_catalogue(tx: Tx) -> Catalogue:
    """One small query in a transaction, however often it is asked."""
    if Catalogue not in tx.db.info:
        newest = newest_version(tx)
        tx.db.info[Catalogue] = _catalogue_at(tx, newest) if newest else built_in_catalogue()
    catalogue: Catalogue = tx.db.info[Catalogue]
    return catalogue


def catalogue_view(tx: Tx, version: int | None = None) -> CatalogueView:
    version = current_catalogue(tx).version if version is None else version
    if version == 0:
        return CatalogueView(version=0)
    return CatalogueView.model_validate(tx.require(CatalogueVersion, version, "catalogue version"))


def list_versions(tx: Tx, paging: Paging) -> Page[VersionView]:
    return paged(
        tx,
        select(CatalogueVersion).options(defer(CatalogueVersion.rows)),  # type: ignore[arg-type]
        col(CatalogueVersion.version),
        paging,
        VersionView.model_validate,
        descending=True,
    )


def newest_version(tx: Tx) -> tuple[int, str] | None:
    found = tx.db.exec(_NEWEST).first()
    return (found[0], found[1]) if found else None


def _catalogue_at(tx: Tx, key: tuple[int, str]) -> Catalogue:
    if (catalogue := _built.get(key)) is None:
        catalogue = plant_catalogue(catalogue_view(tx, key[0]).rows, key[0])
        _built.clear()
        _built[key] = catalogue
    return catalogue
