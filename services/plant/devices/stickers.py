"""What goes on the QR labels of devices and pieces."""

from typing import NamedTuple, TypeVar

from sqlalchemy import func
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import BadInput
from services.documents.labels import PER_SHEET, Sticker
from services.plant.core.tx import Tx
from services.plant.devices.certificates import particulars
from services.plant.devices.register import require_device
from services.plant.devices.views import DeviceFilter, devices_matching
from services.store.tables.devices import Device
from services.store.tables.orders import Piece

PER_PART = 25 * PER_SHEET
"""A long run is printed in parts, each of whole sheets."""

Row = TypeVar("Row")


class Run(NamedTuple):
    stickers: list[Sticker]
    total: int
    """In all its parts."""


def device_stickers(tx: Tx, wanted: DeviceFilter, serial: str | None, part: int) -> Run:
    """A discarded device gets no new label."""
    query = devices_matching(tx, wanted).where(Device.standing != "discarded")
    if serial:
        query = query.where(Device.serial == require_device(tx, serial).serial)
    devices, total = _part(tx, query.order_by(col(Device.serial)), part)
    return Run([_device_sticker(tx, device) for device in devices], total)


def piece_stickers(tx: Tx, part: int, *, order: str = "", pour: str = "", piece: str = "") -> Run:
    """A label stays on its piece, so it says nothing that a new design could change."""
    chosen = {col(Piece.order_id): order, col(Piece.pour_id): pour, col(Piece.id): piece}
    if not any(chosen.values()):
        raise BadInput("name an order, a pour or a piece", field="order")
    query = select(Piece).where(~col(Piece.cancelled), *(key == text for key, text in chosen.items() if text))
    pieces, total = _part(tx, query.order_by(col(Piece.number)), part)
    return Run([Sticker(one.id, (f"Mark {one.mark}", f"Order {one.order_id}")) for one in pieces], total)


def _device_sticker(tx: Tx, device: Device) -> Sticker:
    known = dict(particulars(tx, device))
    thread = [f"{device.thread} thread"] if device.thread else []
    figures = [f"{heading} {known[heading]}" for heading in ("Rating", "Sideways", "Pin") if heading in known]
    return Sticker(device.serial, (device.article, *thread, *figures))


def _part(tx: Tx, query: SelectOfScalar[Row], part: int) -> tuple[list[Row], int]:
    total = tx.db.exec(select(func.count()).select_from(query.subquery())).one()
    return list(tx.db.exec(query.offset((part - 1) * PER_PART).limit(PER_PART))), total
