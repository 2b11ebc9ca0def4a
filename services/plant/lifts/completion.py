"""A completion that is reported afterwards, with the time at which the lift was done."""

from datetime import datetime
from typing import cast

from pydantic import Field

from domain.errors import BadInput, Conflict
from domain.gate.decision import decide
from domain.gate.evidence import Evidence, LiftRequest
from domain.gate.reasons import Reason
from domain.handling import Stage
from domain.model import Instant, Model
from services.plant.attention.corrections import hold_wrong_lifts
from services.plant.core.times import local
from services.plant.core.tx import Tx
from services.plant.lifts.hindsight import evidence_then, was_corrected_since
from services.plant.lifts.lifecycle import close_lift, mark_completed, review_lifts
from services.plant.lifts.moves import NewMove, store_move
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


class Completion(Model):
    done_at: Instant | None = Field(
        default=None, description="When the lift was done, by the server's clock.", examples=[None]
    )


def complete_lift(tx: Tx, lift_id: str, done_at: datetime | None) -> Lift:
    """Completes the lift if the gate allowed it at that time, and else records a move. Once only."""
    lift = tx.require(Lift, lift_id, "lift")
    if done_at is None:
        return close_lift(tx, lift_id, "completed")
    if lift.status in ("refused", "cancelled", "undone") or lift.expires_at is None:
        raise Conflict(f"lift {lift.id} is {lift.status}, so it cannot be completed.", field="status")
    if done_at > tx.now:
        raise BadInput(f"lies in the future: it is now {_to_the_second(tx, tx.now)}", field="done_at")
    if done_at < lift.decided_at:
        raise BadInput(f"is before the approval, at {_to_the_second(tx, lift.decided_at)}", field="done_at")
    if lift.status == "completed" or lift.reported_at is not None:
        return lift
    if lift.status == "approved":
        review_lifts(tx, [lift])

    withdrawn = lift.status == "withdrawn"
    stood = lift.status == "approved" or _stood(lift, lift.expires_at, done_at)
    lift.reported_at = tx.now
    if not stood and (reasons := _against(tx, lift, done_at)):
        _record_as_move(tx, lift, done_at, reasons)
        return lift
    lift.late = not stood
    # A correction judges only the lifts that are completed by then.
    right = evidence_then(tx, lift, done_at) if stood and was_corrected_since(tx, lift) else None
    mark_completed(tx, lift, done_at, done_at=done_at, late=lift.late, after_withdrawal=withdrawn)
    if withdrawn:
        lift.follow_up = "reported_after_withdrawal"
    if right is not None:
        hold_wrong_lifts(tx, [lift], lambda *_: right, "It was corrected before the lift was reported.")
    return lift


def _to_the_second(tx: Tx, time: datetime) -> str:
    """A program's clock is most often wrong by less than a minute."""
    return local(tx, time).isoformat(" ", "seconds")


def _stood(lift: Lift, expires_at: datetime, at: datetime) -> bool:
    """Time alone can end an approval, at an inspection's last midnight, while no server runs to note it."""
    request, evidence = LiftRequest.model_validate(lift.request), Evidence.model_validate(lift.evidence)
    return at < min(expires_at, lift.closed_at or expires_at) and not decide(request, evidence, at)


def _against(tx: Tx, lift: Lift, at: datetime) -> list[Reason]:
    if lift.status == "withdrawn":
        return [Reason.model_validate(reason) for reason in lift.withdrawn_for]
    return decide(LiftRequest.model_validate(lift.request), evidence_then(tx, lift, at), at)


def _record_as_move(tx: Tx, lift: Lift, at: datetime, reasons: list[Reason]) -> None:
    why = " ".join([f"Lift {lift.id} was made after it was {lift.status}.", *(r.message for r in reasons)])
    move = NewMove.model_construct(stage=cast(Stage, lift.stage), at=at, reason=why)
    lift.follow_up = None
    store_move(tx, tx.require(Piece, lift.piece_id, "element"), move, lift.id)
