"""An engineer's own choice of anchor for a line, and designing one line again."""

from typing import Literal

from pydantic import Field
from sqlmodel import col, select

from domain.design.result import Design
from domain.elements.order import OrderLine
from domain.elements.parts import PinnedAnchor
from domain.errors import BadInput, Conflict, Fault
from domain.handling import Rigging
from domain.model import Id, Model
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.acceptances import acceptances_of
from services.plant.orders.designer import Designer
from services.plant.orders.designs import new_design_row
from services.plant.orders.handing_out import hand_out
from services.plant.orders.lines import ordered_line
from services.plant.orders.status import line_design, review_order
from services.store.tables.catalogue import AnchorPin
from services.store.tables.orders import OrderRow


class Pin(Model):
    article: Id = Field(examples=["SRA20x360"])
    anchor_count: Literal[1, 2, 3, 4, 6, 8] | None = None
    rigging: Rigging | None = None


class Redesign(Model):
    pin: Pin | None = Field(default=None, description="Without one, any pin is removed and Liftgate chooses.")


def pins_of(tx: Tx, order_id: str) -> dict[str, Pin]:
    rows = tx.db.exec(select(AnchorPin).where(col(AnchorPin.order_id) == order_id))
    return {row.mark: Pin.model_validate(row.pin) for row in rows}


def pinned(line: OrderLine, pin: Pin | None) -> OrderLine:
    """What the order itself says goes before the pin."""
    if pin is None or line.pinned_anchor or line.given_design:
        return line
    scheme = {key: getattr(line, key) or getattr(pin, key) for key in ("anchor_count", "rigging")}
    return line.model_copy(update={"pinned_anchor": PinnedAnchor(article=pin.article), **scheme})


def design_again(tx: Tx, order_id: str, mark: str, pin: Pin | None) -> Design:
    """With today's catalogue, for the pieces not yet cast. A pin that does not pass changes nothing."""
    order = tx.require(OrderRow, order_id, "order")
    old = line_design(tx, order, mark)
    if order.status == "cancelled":
        raise Conflict(f"order '{order_id}' is cancelled")
    ordered = ordered_line(tx, order, mark)
    if pin:
        _check_pin(tx, ordered, pin)
    line = pinned(ordered, pin)
    designer, accepted = Designer(tx), acceptances_of(tx, order_id).get(mark)
    design = tx.work_out_one(designer.key(line, accepted), lambda _: designer.design(line, accepted))
    if pin and design.status != "designed":
        why = [Fault("", reason) for reason in design.reasons]
        raise Conflict(f"{pin.article} does not pass, so the design stays as it was", faults=why)

    _keep_pin(tx, order_id, mark, pin)
    row = new_design_row(tx, order, line, design, old.position)
    old.position = None
    data = {"order": order_id, "revision": order.revision, "mark": mark, "design": row.id, "pin": pin}
    tx.emit("order.line_designed", order_id, piece=None, status=design.status, **data)
    hand_out(tx, row)
    review_order(tx, order)
    return design


def _check_pin(tx: Tx, line: OrderLine, pin: Pin) -> None:
    if current_catalogue(tx).find(pin.article) is None:
        raise BadInput(f"there is no anchor '{pin.article}' in the catalogue", field="pin.article")
    if line.given_design:
        raise Conflict("the line has a given design: change that in a new revision", field="pin.article")
    if line.pinned_anchor:
        message = f"the order itself pins {line.pinned_anchor.article}: change that in a new revision"
        raise Conflict(message, field="pin.article")
    for key in ("anchor_count", "rigging"):
        if getattr(line, key) and getattr(pin, key) not in (None, getattr(line, key)):
            raise Conflict(f"the order asks for {getattr(line, key)}", field=f"pin.{key}")


def _keep_pin(tx: Tx, order_id: str, mark: str, pin: Pin | None) -> None:
    if pin:
        tx.db.merge(AnchorPin(order_id=order_id, mark=mark, pin=pin.model_dump(mode="json")))
    elif kept := tx.db.get(AnchorPin, (order_id, mark)):
        tx.db.delete(kept)
