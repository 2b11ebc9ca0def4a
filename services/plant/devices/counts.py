"""How many devices there are, by status and size."""

from typing import get_args

from pydantic import BaseModel
from sqlalchemy import func
from sqlmodel import select

from domain.devices.status import Status
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.devices.stock import device_stock
from services.plant.devices.views import DeviceFilter, devices_matching

STATUSES: tuple[Status, ...] = get_args(Status)


class SizeCount(BaseModel):
    article: str
    thread: str | None
    by_status: dict[Status, int]


class Counts(BaseModel):
    by_status: dict[Status, int]
    sizes: list[SizeCount]


def count_devices(tx: Tx) -> Counts:
    """Sizes come in the catalogue's order. Rd and M do not mix, so they are counted apart."""
    sizes: dict[tuple[str, str], SizeCount] = {}
    for (article, thread, _, _), status, count in device_stock(tx):
        if (key := (article, thread or "")) not in sizes:
            sizes[key] = SizeCount(article=article, thread=thread, by_status=dict.fromkeys(STATUSES, 0))
        sizes[key].by_status[status] += count
    places = {article: place for place, article in enumerate(current_catalogue(tx).devices)}
    return Counts(
        by_status={name: sum(size.by_status[name] for size in sizes.values()) for name in STATUSES},
        sizes=[sizes[key] for key in sorted(sizes, key=lambda key: (places.get(key[0], len(places)), key))],
    )


def count_matching(tx: Tx, wanted: DeviceFilter) -> int:
    return tx.db.exec(select(func.count()).select_from(devices_matching(tx, wanted).subquery())).one()
