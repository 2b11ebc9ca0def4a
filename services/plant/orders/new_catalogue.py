"""Loading a new catalogue, which may hold the pieces that were designed with an older one."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from sqlmodel import col, select

from domain.anchors.catalogue import Catalogue
from domain.anchors.overlay import plant_catalogue
from domain.anchors.plant_rows import CatalogueRow
from domain.errors import Conflict, Fault
from services.plant.catalogue.versions import VersionView, current_catalogue, newest_version
from services.plant.core.events import digest
from services.plant.core.tx import Tx
from services.plant.orders.outdated import CHECK_DESIGNS, changed_anchors, hold_if_outdated
from services.store.tables.catalogue import CatalogueVersion
from services.store.tables.devices import Device
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


class _NewCatalogue(NamedTuple):
    stored: list[dict[str, Any]]
    digest: str
    catalogue: Catalogue
    changed: set[str]
    """The anchors that it drops, or gives other figures."""


def load_catalogue(tx: Tx, rows: Sequence[CatalogueRow]) -> VersionView:
    """Replaces all the plant's rows. The same rows again make no new version, and no design changes."""
    version, known_digest = newest_version(tx) or (0, digest([]))
    new = tx.work_out_one(("catalogue", version), partial(_worked_out, rows, version + 1))
    if new.digest != known_digest:
        version += 1
        _keep_registered_devices(tx, new.catalogue)
        changed_in = changed_anchors(tx) | dict.fromkeys(new.changed, version)
        facts: dict[str, Any] = {"version": version, "digest": new.digest, "row_count": len(rows)}
        tx.db.add(
            CatalogueVersion(
                **facts, rows=new.stored, changed_in=changed_in, loaded_at=tx.now, loaded_by=tx.by
            )
        )
        tx.db.info[Catalogue] = new.catalogue
        tx.emit("catalogue.changed", str(version), **facts)
        if new.changed:
            # An open approval is kept or withdrawn in this commit. All other pieces can wait for a worker.
            approved = select(Lift.piece_id).where(Lift.status == "approved")
            for piece in tx.db.exec(select(Piece).where(col(Piece.id).in_(approved))).all():
                hold_if_outdated(tx, piece)
            tx.enqueue(CHECK_DESIGNS, str(version))
        tx.touch(devices=True)
    return VersionView.model_validate(tx.db.get(CatalogueVersion, version) or {"version": 0})


def _worked_out(rows: Sequence[CatalogueRow], version: int, tx: Tx) -> _NewCatalogue:
    stored = [row.model_dump(mode="json", exclude_none=True) for row in rows]
    before, catalogue = current_catalogue(tx), plant_catalogue(rows, version)
    changed = {
        anchor.article
        for anchor in before.anchors
        if (now := catalogue.find(anchor.article)) is None
        or (now.system, now.ratings) != (anchor.system, anchor.ratings)
    }
    return _NewCatalogue(stored, digest(stored), catalogue, changed)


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
