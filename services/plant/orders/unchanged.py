"""Designs that a revision leaves as they are, as when it only moves a cast date."""

import json

from sqlmodel import col, select

from domain.design.result import DESIGN_RULES_VERSION, Design
from domain.elements.order import OrderLine
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.designs import DESIGN_POLICY
from services.plant.orders.lines import line_json
from services.store.tables.orders import DesignRow, OrderRow
from services.store.tables.record import Event


def earlier_designs(tx: Tx, order: OrderRow) -> dict[str, str]:
    """By mark, the ids of the last revision's passing designs. None if the policy has changed since."""
    newest_first = select(Event).order_by(col(Event.sequence).desc())
    received = newest_first.where(Event.subject == order.id, Event.type == "liftgate.order.received")
    if (before := tx.db.exec(received.offset(1).limit(1)).first()) is None:
        return {}
    policies = newest_first.where(
        Event.subject == DESIGN_POLICY.name, Event.type == "liftgate.settings.changed"
    )
    if tx.db.exec(policies.where(Event.sequence > before.sequence).limit(1)).first():
        return {}
    query = select(DesignRow.mark, DesignRow.id).where(
        DesignRow.order_id == order.id,
        DesignRow.revision == json.loads(before.data)["revision"],
        col(DesignRow.position).is_not(None),
        DesignRow.status == "designed",
    )
    return dict(tx.db.exec(query).all())


def design_if_unchanged(tx: Tx, design_id: str, line: OrderLine) -> Design | None:
    """That design, if designing the line again would give the same. A given one rests on its acceptance."""
    row = tx.require(DesignRow, design_id, "design")
    if line.given_design or row.line != line_json(line):
        return None
    design, today = Design.model_validate(row.design), (current_catalogue(tx).version, DESIGN_RULES_VERSION)
    return design if (design.catalogue_version, design.rules_version) == today else None
