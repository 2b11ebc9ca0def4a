"""Orders from scheduling systems."""

from typing import Annotated

from fastapi import Body, Query, Response

from domain.design.result import Design
from domain.elements.order import Order
from services.api.guard import MayEngineer, MayOrder, MayRead, api_router
from services.formats.limits import MAX_JSON_BYTES
from services.plant.core.paging import Page
from services.plant.orders.designing import design_once_more
from services.plant.orders.given import Accept, accept_given_design
from services.plant.orders.intake import cancel_order, submit_order
from services.plant.orders.pins import Redesign, design_again
from services.plant.orders.views import OrderQuery, OrderSummary, OrderView, list_orders, order_view

_BEAM = {"mark": "FB-1", "quantity": 3, "type": "beam", "concrete": "C25/30"}
_EXAMPLE = {"id": "PO-1001", "lines": [{**_BEAM, "length_mm": 2380, "width_mm": 500, "thickness_mm": 580}]}

router = api_router("orders")


@router.post("/orders", status_code=202, response_model=OrderSummary, max_body_size=MAX_JSON_BYTES)
def post_order(order: Annotated[Order, Body(examples=[_EXAMPLE])], call: MayOrder) -> Response:
    """Takes an order or a newer revision of one; a worker then designs it. Answers with the newest."""
    return call.write(lambda tx: OrderSummary.model_validate(submit_order(tx, order)))


@router.get("/orders")
def get_orders(wanted: Annotated[OrderQuery, Query()], call: MayRead) -> Page[OrderSummary]:
    return call.read(lambda tx: list_orders(tx, wanted))


@router.get("/orders/{id}")
def get_order(id: str, call: MayRead) -> OrderView:
    return call.read(lambda tx: order_view(tx, id))


@router.post("/orders/{id}/cancel", response_model=OrderSummary)
def post_order_cancellation(id: str, call: MayOrder) -> Response:
    """Cancels the pieces not yet cast."""
    return call.write(lambda tx: OrderSummary.model_validate(cancel_order(tx, id)))


@router.post("/orders/{id}/design", status_code=202, response_model=OrderSummary)
def post_order_design(id: str, call: MayOrder) -> Response:
    """Has a worker try again, after it gave up on the order. Lines that have a design keep it."""
    return call.write(lambda tx: OrderSummary.model_validate(design_once_more(tx, id)))


@router.post("/orders/{id}/lines/{mark}/design", response_model=Design)
def post_line_design(id: str, mark: str, wanted: Redesign, call: MayEngineer) -> Response:
    """Designs a line again with today's catalogue, for its pieces not yet cast. 409 if the pin fails."""
    return call.write(lambda tx: design_again(tx, id, mark, wanted.pin))


@router.post("/orders/{id}/lines/{mark}/accept", response_model=Design)
def post_line_acceptance(id: str, mark: str, seen: Accept, call: MayEngineer) -> Response:
    """Accepts the line's `given_design`. 409 for any revision but the newest, or if it does not pass."""
    return call.write(lambda tx: accept_given_design(tx, id, mark, seen.revision))
