"""How many devices there are, by status and size."""

from typing import get_args

from pydantic import BaseModel
from sqlalchemy import func
from sqlmodel import col, select

from domain.devices.status import Status
from services.plant.catalogue import current_catalogue
from services.plant.devices.views import DeviceFilter, devices_matching, status_column
from services.plant.tx import Tx
from services.store.tables.devices import Device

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
    rows = select(col(Device.article), col(Device.thread), status_column(tx).label("status")).subquery()
    article_column, thread_column, status = rows.c
    query = select(article_column, thread_column, status, func.count()).group_by(*rows.c)
    sizes: dict[tuple[str, str], SizeCount] = {}
    for article, thread, name, count in tx.db.exec(query):
        empty = SizeCount(article=article, thread=thread, by_status=dict.fromkeys(STATUSES, 0))
        sizes.setdefault((article, thread or ""), empty).by_status[name] = count
    places = {article: place for place, article in enumerate(current_catalogue(tx).devices)}
    return Counts(
        by_status={name: sum(size.by_status[name] for size in sizes.values()) for name in STATUSES},
        sizes=[sizes[key] for key in sorted(sizes, key=lambda key: (places.get(key[0], len(places)), key))],
    )


def count_matching(tx: Tx, wanted: DeviceFilter) -> int:
    return tx.db.exec(select(func.count()).select_from(devices_matching(tx, wanted).subquery())).one()
