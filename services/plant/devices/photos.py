"""Photos of inspections. They are kept in the database, so that a backup and every API process has them."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

from sqlmodel import col, select

from domain.errors import NotFound, TooLarge
from services.formats.photo import Photo
from services.plant.core.tx import Tx
from services.plant.devices.history import require_inspection
from services.plant.devices.register import require_device
from services.store.tables.devices import DeviceEntry, DevicePhoto

MOST_PHOTOS = 6
"""For one inspection."""


def check_photo_count(count: int) -> None:
    if count > MOST_PHOTOS:
        raise TooLarge(f"an inspection takes at most {MOST_PHOTOS} photos, not {count}", field="photos")


def add_photos(tx: Tx, serial: str, inspection_id: int, photos: Sequence[Photo]) -> list[int]:
    """Gives the ids of all the inspection's photos. One that it already has is not stored twice."""
    entry = require_inspection(tx, serial, inspection_id)
    stored = set(tx.db.exec(select(DevicePhoto.sha256).where(DevicePhoto.entry_id == inspection_id)))
    new = {sha256: one for one in photos if (sha256 := hashlib.sha256(one.data).hexdigest()) not in stored}
    check_photo_count(len(stored) + len(new))
    for sha256, photo in new.items():
        row = DevicePhoto(
            entry_id=inspection_id, added_at=tx.now, added_by=tx.by, sha256=sha256, **vars(photo)
        )
        tx.db.add(row)
        tx.db.flush()
        tx.emit(
            "device.photographed",
            entry.serial,
            serial=entry.serial,
            inspection=inspection_id,
            photo=row.id,
            sha256=sha256,
        )
    return photo_ids(tx, entry.serial).get(inspection_id, [])


def photo_ids(tx: Tx, serial: str) -> dict[int | None, list[int]]:
    """By the id of the inspection."""
    query = select(DevicePhoto.entry_id, DevicePhoto.id).join(DeviceEntry).where(DeviceEntry.serial == serial)
    found: dict[int | None, list[int]] = defaultdict(list)
    for entry_id, photo_id in tx.db.exec(query.order_by(col(DevicePhoto.id))):
        found[entry_id].append(photo_id or 0)
    return found


def stored_photo(tx: Tx, serial: str, photo_id: int, *, small: bool = False) -> tuple[bytes, str]:
    """The bytes and their media type."""
    device = require_device(tx, serial)
    query = select(DevicePhoto.thumbnail if small else DevicePhoto.data, DevicePhoto.media_type)
    found = tx.db.exec(
        query.join(DeviceEntry).where(DeviceEntry.serial == device.serial, DevicePhoto.id == photo_id)
    ).first()
    if found is None:
        raise NotFound(f"device '{device.serial}' has no photo {photo_id}")
    return found[0], "image/jpeg" if small else found[1]
