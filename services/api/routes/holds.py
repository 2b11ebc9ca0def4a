"""Holds on pieces and pours."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayEngineer, MayHold, MayRead, RowNumber, api_router
from services.plant.attention.holds import (
    HoldEnding,
    HoldQuery,
    HoldView,
    NewHold,
    end_hold,
    list_holds,
    request_hold,
)
from services.plant.core.paging import Page

router = api_router("holds")


@router.post("/holds", status_code=201, response_model=HoldView)
def post_hold(hold: NewHold, call: MayHold) -> Response:
    """Stops every lift of a piece or a pour, and withdraws any open approval."""
    return call.write(lambda tx: request_hold(tx, hold))


@router.get("/holds")
def get_holds(wanted: Annotated[HoldQuery, Query()], call: MayRead) -> Page[HoldView]:
    return call.read(lambda tx: list_holds(tx, wanted))


@router.post("/holds/{id}/end", response_model=HoldView)
def post_hold_ending(id: RowNumber, ending: HoldEnding, call: MayEngineer) -> Response:
    return call.write(lambda tx: end_hold(tx, id, ending))
