"""Given designs that an engineer has accepted."""

from sqlmodel import col, select

from domain.design.result import Acceptance
from services.plant.core.tx import Tx
from services.store.tables.given import GivenAcceptance


def acceptances_of(tx: Tx, order_id: str) -> dict[str, Acceptance]:
    """The latest for each mark. It counts only while the line is as the engineer saw it."""
    rows = tx.db.exec(select(GivenAcceptance).where(col(GivenAcceptance.order_id) == order_id))
    return {
        row.mark: Acceptance(by=row.accepted_by, at=row.accepted_at, line_digest=row.line_digest)
        for row in rows
    }
