"""Orders as they are shown and listed."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel
from sqlalchemy import ColumnElement, and_
from sqlmodel import col, select

from domain.design.result import Design
from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.orders.pieces import pieces_of
from services.store.tables.orders import DesignRow, OrderRow

OrderStatus = Literal["pending", "designed", "attention", "cancelled"]


class OrderSummary(BaseModel, from_attributes=True):
    id: str
    revision: int
    project: str
    status: OrderStatus
    received_at: datetime


class OrderElement(BaseModel):
    id: str
    mark: str
    pour: str | None


class OrderView(OrderSummary):
    lines: list[Design]
    elements: list[OrderElement]


class OrderQuery(Paging):
    status: OrderStatus | None = None
    q: Label = ""


def of_present_lines(order: OrderRow | OrderSummary) -> ColumnElement[bool]:
    """The design of each line of the newest revision."""
    return and_(
        col(DesignRow.order_id) == order.id,
        col(DesignRow.revision) == order.revision,
        col(DesignRow.position).is_not(None),
    )


def line_designs(tx: Tx, order: OrderRow) -> list[DesignRow]:
    """None while it is pending, though a worker may have stored some."""
    if order.status == "pending":
        return []
    return list(
        tx.db.exec(select(DesignRow).where(of_present_lines(order)).order_by(col(DesignRow.position)))
    )


def order_view(tx: Tx, order_id: str) -> OrderView:
    order = tx.require(OrderRow, order_id, "order")
    return OrderView(
        **OrderSummary.model_validate(order).model_dump(),
        lines=[Design.model_validate(row.design) for row in line_designs(tx, order)],
        elements=[
            OrderElement(id=one.id, mark=one.mark, pour=one.pour_id) for one in pieces_of(tx, order_id)
        ],
    )


def list_orders(tx: Tx, wanted: OrderQuery) -> Page[OrderSummary]:
    query = select(OrderRow)
    if wanted.status:
        query = query.where(OrderRow.status == wanted.status)
    if wanted.q:
        query = query.where(containing(wanted.q, col(OrderRow.id), col(OrderRow.project)))
    return paged(tx, query, col(OrderRow.number), wanted, OrderSummary.model_validate, descending=True)
