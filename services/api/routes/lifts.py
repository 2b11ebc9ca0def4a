"""The gate."""

from typing import Annotated, Any

from fastapi import Query, Response

from domain.gate.evidence import LiftRequest
from domain.gate.reasons import Reason
from services.api.guard import MayLift, MayRead, api_router
from services.api.problems import MEDIA_TYPE, Problem
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.lifts.lifecycle import close_lift, request_lift
from services.plant.lifts.views import (
    LiftQuery,
    LiftRecord,
    LiftView,
    decided_view,
    lift_record,
    lift_view,
    list_lifts,
)
from services.store.tables.lifts import Lift

router = api_router("lifts")


class Refusal(Problem):
    id: str
    reasons: list[Reason]


_REFUSED = {
    "description": "Do not lift",
    "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Refusal"}}},
}


@router.post(
    "/lifts", status_code=201, response_model=LiftView, responses={409: {**_REFUSED, "model": Refusal}}
)
def post_lift(request: LiftRequest, call: MayLift) -> Response:
    """Asks whether the piece may be lifted now. Only a 201 means yes, and only until `expires_at`.

    A repeated Idempotency-Key gets 201 again only while that approval still stands.
    """

    def again(tx: Tx, first_answer: dict[str, Any]) -> LiftView | Refusal:
        return _answer(lift_view(tx, tx.require(Lift, first_answer["id"], "lift")))

    return call.write(lambda tx: _answer(decided_view(request_lift(tx, request))), again=again)


@router.get("/lifts")
def get_lifts(wanted: Annotated[LiftQuery, Query()], call: MayRead) -> Page[LiftView]:
    return call.read(lambda tx: list_lifts(tx, wanted))


@router.get("/lifts/{id}")
def get_lift(id: str, call: MayRead) -> LiftRecord:
    """The lift's status at this instant, and the evidence that it was decided on."""
    return call.read(lambda tx: lift_record(tx, id))


@router.post("/lifts/{id}/complete", response_model=LiftView)
def post_lift_completion(id: str, call: MayLift) -> Response:
    return call.write(lambda tx: lift_view(tx, close_lift(tx, id, "completed")))


@router.post("/lifts/{id}/cancel", response_model=LiftView)
def post_lift_cancellation(id: str, call: MayLift) -> Response:
    return call.write(lambda tx: lift_view(tx, close_lift(tx, id, "cancelled")))


def _answer(lift: LiftView) -> LiftView | Refusal:
    if lift.status == "approved":
        return lift
    detail = " ".join([f"Lift {lift.id} is {lift.status}.", *(reason.message for reason in lift.reasons)])
    return Refusal(title="Do not lift", status=409, detail=detail, id=lift.id, reasons=lift.reasons)
