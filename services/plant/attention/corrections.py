"""What follows every correction: the pieces' stories tell of it, and their lifts are judged again."""

from collections.abc import Callable, Iterable
from datetime import datetime

from pydantic import BaseModel, Field

from domain.gate.decision import decide
from domain.gate.evidence import Evidence, LiftRequest
from domain.gate.reasons import Reason
from domain.model import Explanation, Model
from services.plant.attention.holds import place_hold
from services.plant.core.tx import Tx
from services.store.tables.lifts import Lift

WRONG_LIFT = "wrong_lift"


class Reasoned(Model):
    reason: Explanation = Field(examples=["Checked against the batching plant's ticket"])


class WrongLift(BaseModel):
    """A completed lift that the right entry would have refused. Its piece is held."""

    lift: str
    element: str
    stage: str
    decided_at: datetime
    reasons: list[Reason]


def note_correction(tx: Tx, piece_ids: Iterable[str], change: str, reason: str) -> None:
    """`change` is a sentence with the old value and the new."""
    for piece_id in piece_ids:
        tx.emit("element.corrected", piece_id, piece=piece_id, element=piece_id, change=change, reason=reason)
        tx.touch(pieces=[piece_id])


def hold_wrong_lifts(
    tx: Tx, lifts: Iterable[Lift], put_right: Callable[[Lift, Evidence], Evidence], change: str
) -> list[WrongLift]:
    """Decides each completed lift again, at its own time, on its stored evidence as `put_right` amends it."""
    wrong = []
    for lift in lifts:
        if lift.status != "completed":
            continue
        request, then = LiftRequest.model_validate(lift.request), Evidence.model_validate(lift.evidence)
        # A rule that is newer than the lift refuses it with or without the correction.
        anyway = decide(request, then, lift.decided_at)
        reasons = [
            one for one in decide(request, put_right(lift, then), lift.decided_at) if one not in anyway
        ]
        if not reasons:
            continue
        finding = f"Lift {lift.id} rested on a wrong entry, and would have been refused. {change}"
        place_hold(tx, WRONG_LIFT, f"{finding} An engineer must inspect the piece.", piece_id=lift.piece_id)
        wrong.append(
            WrongLift(
                lift=lift.id,
                element=lift.piece_id,
                stage=lift.stage,
                decided_at=lift.decided_at,
                reasons=reasons,
            )
        )
    return wrong
