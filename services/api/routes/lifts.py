"""The gate."""

from typing import Annotated, Any

from fastapi import Query, Response

from domain.gate.evidence import LiftRequest
from domain.gate.reasons import Reason
from services.api.guard import MayEngineer, MayLift, MayRead, api_router
from services.api.previews import Outcome, Preview, write_or_preview
from services.api.problems import MEDIA_TYPE, Problem
from services.plant.attention.corrections import Reasoned
from services.plant.core.paging import Page
from services.plant.core.tx import Tx
from services.plant.lifts.completion import Completion, complete_lift
from services.plant.lifts.follow_up import report_not_lifted, review_late_report
from services.plant.lifts.lifecycle import close_lift, request_lift
from services.plant.lifts.undoing import undo_lift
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


class UndoneLift(Outcome, LiftView):
    pass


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
def post_lift_completion(id: str, call: MayLift, report: Completion | None = None) -> Response:
    """Without `done_at`, only an open approval can be completed.

    With it, the gate's word at that time counts. If no approval stood and the gate would have refused, the
    lift keeps its status, `moved_at` is set, and the piece is held.
    """
    done_at = report.done_at if report else None
    return call.write(lambda tx: lift_view(tx, complete_lift(tx, id, done_at)))


@router.post("/lifts/{id}/cancel", response_model=LiftView)
def post_lift_cancellation(id: str, call: MayLift) -> Response:
    return call.write(lambda tx: lift_view(tx, close_lift(tx, id, "cancelled")))


@router.post("/lifts/{id}/not-lifted", response_model=LiftView)
def post_lift_not_made(id: str, call: MayLift) -> Response:
    """Says that the piece was not lifted, also after the approval has expired or been withdrawn."""
    return call.write(lambda tx: lift_view(tx, report_not_lifted(tx, id)))


@router.post("/lifts/{id}/review", response_model=LiftView)
def post_lift_review(id: str, review: Reasoned, call: MayEngineer) -> Response:
    """Takes a lift that was reported after its withdrawal off the engineer's list."""
    return call.write(lambda tx: lift_view(tx, review_late_report(tx, id, review.reason)))


@router.post("/lifts/{id}/undo", response_model=UndoneLift)
def post_lift_undoing(id: str, undoing: Reasoned, call: MayEngineer, preview: Preview = False) -> Response:
    """Takes a completion back. The piece stands as it did without that lift."""

    def undo(tx: Tx) -> UndoneLift:
        wrong = undo_lift(tx, id, undoing.reason)
        return UndoneLift(**dict(lift_view(tx, tx.require(Lift, id, "lift"))), wrong_lifts=wrong)

    return write_or_preview(call, undo, preview)


def _answer(lift: LiftView) -> LiftView | Refusal:
    if lift.status == "approved":
        return lift
    detail = " ".join([f"Lift {lift.id} is {lift.status}.", *(reason.message for reason in lift.reasons)])
    return Refusal(title="Do not lift", status=409, detail=detail, id=lift.id, reasons=lift.reasons)
