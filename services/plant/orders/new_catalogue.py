"""Loading a new catalogue, which may hold the pieces that were designed with an older one."""

from collections.abc import Sequence
from typing import Any

from sqlmodel import select

from domain.anchors.catalogue import Catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.errors import Conflict, Fault
from services.plant.catalogue.versions import VersionView, catalogue_view, current_catalogue, newest_version
from services.plant.core.events import digest
from services.plant.core.tx import Tx
from services.plant.orders.outdated import hold_outdated_pieces
from services.store.tables.catalogue import CatalogueVersion
from services.store.tables.devices import Device


def load_catalogue(tx: Tx, rows: Sequence[CatalogueRow]) -> VersionView:
    """Replaces all the plant's rows. The same rows again make no new version, and no design changes."""
    stored = [row.model_dump(mode="json", exclude_none=True) for row in rows]
    version, known_digest = newest_version(tx) or (0, digest([]))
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
