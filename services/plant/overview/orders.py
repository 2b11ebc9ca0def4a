"""An order's lines with their designs, a page at a time."""

from typing import NamedTuple

from sqlmodel import col, select

from domain.design.result import Design, DesignStatus
from domain.elements.order import OrderLine
from domain.model import Label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.orders.designs import stored_design, stored_line
from services.plant.orders.views import OrderSummary, of_present_lines
from services.store.tables.orders import DesignRow, OrderRow


class DesignedLine(NamedTuple):
    line: OrderLine
    design: Design


class LineQuery(Paging):
    status: DesignStatus | None = None
    q: Label = ""


def order_summary(tx: Tx, order_id: str) -> OrderSummary:
    return OrderSummary.model_validate(tx.require(OrderRow, order_id, "order"))


def list_lines(tx: Tx, order: OrderSummary, wanted: LineQuery) -> Page[DesignedLine]:
    """Those of the newest revision; none while it is being designed."""
    query = select(DesignRow).where(of_present_lines(order))
    if wanted.status:
        query = query.where(DesignRow.status == wanted.status)
    if wanted.q:
        query = query.where(containing(wanted.q, col(DesignRow.mark)))

    def show(row: DesignRow) -> DesignedLine:
        return DesignedLine(stored_line(tx, row.id), stored_design(tx, row.id))

    return paged(tx, query, col(DesignRow.position), wanted, show)


def failing_marks(tx: Tx, order: OrderSummary, most: int) -> list[str]:
    """The first marks that have no passing design."""
    query = select(DesignRow.mark).where(of_present_lines(order), DesignRow.status != "designed")
    return list(tx.db.exec(query.order_by(col(DesignRow.position)).limit(most)))
