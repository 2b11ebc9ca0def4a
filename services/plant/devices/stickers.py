"""What goes on the QR labels of devices and pieces."""

from typing import NamedTuple, TypeVar

from sqlalchemy import func
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import BadInput
from domain.rounding import rounded_up
from services.documents.labels import PER_SHEET, Sticker
from services.plant.core.labels import plant_ids
from services.plant.core.tx import Tx
from services.plant.devices.register import particulars, require_device
from services.plant.devices.views import DeviceFilter, devices_matching
from services.store.tables.devices import Device
from services.store.tables.orders import DesignRow, OrderRow, Piece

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
    """A revision may change the weight, so the label names the revision that it was printed from."""
    chosen = {col(Piece.order_id): order, col(Piece.pour_id): pour, col(Piece.id): piece}
    if not any(chosen.values()):
        raise BadInput("name an order, a pour or a piece", field="order")
    query = select(Piece).where(~col(Piece.cancelled), *(key == text for key, text in chosen.items() if text))
    pieces, total = _part(tx, query.order_by(col(Piece.number)), part)
    own_ids = plant_ids(tx, (one.id for one in pieces))
    weight = select(DesignRow.id, col(DesignRow.design)["weight_kn"].as_float())
    weights = dict(tx.db.exec(weight.where(col(DesignRow.id).in_({one.design_id for one in pieces}))).all())
    orders = {id: tx.require(OrderRow, id, "order") for id in {one.order_id for one in pieces}}
    stickers = [
        _piece_sticker(one, orders[one.order_id], own_ids.get(one.id), weights.get(one.design_id or ""))
        for one in pieces
    ]
    return Run(stickers, total)


def _piece_sticker(piece: Piece, order: OrderRow, plant_id: str | None, weight_kn: float | None) -> Sticker:
    """The weight is rounded up, by the true g, as on the tablet. It comes first: a long text is cut off."""
    lines = (
        weight_kn and f"Weight {rounded_up(weight_kn / 9.81, 1):.1f} t",
        f"Mark {piece.mark}",
        plant_id and f"Id {plant_id}",
        order.project if len(order.project) <= 36 else f"{order.project[:35]}…",
        f"Order {order.id} rev {order.revision}",
    )
    return Sticker(piece.id, tuple(line for line in lines if isinstance(line, str) and line))


def _device_sticker(tx: Tx, device: Device) -> Sticker:
    known = dict(particulars(tx, device))
    thread = [f"{device.thread} thread"] if device.thread else []
    figures = [f"{heading} {known[heading]}" for heading in ("Rating", "Sideways", "Pin") if heading in known]
    return Sticker(device.serial, (device.article, *thread, *figures))


def _part(tx: Tx, query: SelectOfScalar[Row], part: int) -> tuple[list[Row], int]:
    total = tx.db.exec(select(func.count()).select_from(query.subquery())).one()
    return list(tx.db.exec(query.offset((part - 1) * PER_PART).limit(PER_PART))), total
