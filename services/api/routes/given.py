"""Designs made elsewhere."""

from fastapi import Response

from domain.design.result import Design
from services.api.guard import MayEngineer, api_router
from services.plant.orders.given import Accept, accept_given_design

router = api_router("orders")


@router.post("/orders/{id}/lines/{mark}/accept", response_model=Design)
def post_line_acceptance(id: str, mark: str, seen: Accept, call: MayEngineer) -> Response:
    """Accepts the line's `given_design`. 409 for any revision but the newest, or if it does not pass."""
    return call.write(lambda tx: accept_given_design(tx, id, mark, seen.revision))
