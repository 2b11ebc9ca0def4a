"""The catalogue that the plant designs with and matches devices against, and its versions."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy.orm import defer
from sqlmodel import col, select

from domain.anchors.catalogue import Catalogue, built_in_catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.errors import Conflict, Fault
from services.plant.events import digest
from services.plant.orders.outdated import hold_outdated_pieces
from services.plant.paging import Page, Paging, paged
from services.plant.tx import Tx
from services.store.tables.catalogue import CatalogueVersion
from services.store.tables.devices import Device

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
        newest = _newest(tx)
        tx.db.info[Catalogue] = _catalogue_at(tx, newest) if newest else built_in_catalogue()
    catalogue: Catalogue = tx.db.info[Catalogue]
    return catalogue


def load_catalogue(tx: Tx, rows: Sequence[CatalogueRow]) -> VersionView:
    """Replaces all the plant's rows. The same rows again make no new version, and no design changes."""
    stored = [row.model_dump(mode="json", exclude_none=True) for row in rows]
    version, known_digest = _newest(tx) or (0, digest([]))
    if digest(stored) != known_digest:
        version += 1
        before, catalogue = current_catalogue(tx), plant_catalogue(rows, version)
        _keep_registered_devices(tx, catalogue)
        facts: dict[str, Any] = {"version": version, "digest": digest(stored), "row_count": len(rows)}
        tx.db.add(CatalogueVersion(**facts, rows=stored, loaded_at=tx.now, loaded_by=tx.by))
        tx.db.info[Catalogue] = catalogue
        tx.emit("catalogue.changed", str(version), **facts)
        hold_outdated_pieces(tx, before, catalogue)
        tx.touch(devices=True)
    return VersionView.model_validate(catalogue_view(tx, version).model_dump(exclude={"rows"}))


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


def _newest(tx: Tx) -> tuple[int, str] | None:
    found = tx.db.exec(_NEWEST).first()
    return (found[0], found[1]) if found else None


def _catalogue_at(tx: Tx, key: tuple[int, str]) -> Catalogue:
    if (catalogue := _built.get(key)) is None:
        catalogue = plant_catalogue(catalogue_view(tx, key[0]).rows, key[0])
        _built.clear()
        _built[key] = catalogue
    return catalogue


def _keep_registered_devices(tx: Tx, catalogue: Catalogue) -> None:
    """A device's history is read through its article, even after it is discarded."""
    lost = set(tx.db.exec(select(Device.article).distinct())) - catalogue.devices.keys()
    if lost:
        raise Conflict(
            faults=[
                Fault("file", f"leaves out {article}, and devices are registered as that: keep its row")
                for article in sorted(lost)
            ]
        )
