"""Lifts that someone should look at: nobody closed them, or they were reported after a withdrawal."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal

from sqlmodel import col, select

from domain.errors import Conflict
from services.plant.core.tx import Tx
from services.plant.lifts.lifecycle import close_lift, review_lifts
from services.store.tables.lifts import Lift

FollowUp = Literal["unclosed", "reported_after_withdrawal"]

ASKED_FOR = timedelta(hours=12)
"""How long the tablet asks its operator about a lift. After that it is left to the board."""


def lifts_to_follow_up(tx: Tx, most: int = 20) -> Sequence[Lift]:
    """The newest first."""
    query = select(Lift).where(col(Lift.follow_up).in_(("unclosed", "reported_after_withdrawal")))
    return tx.db.exec(query.order_by(col(Lift.number).desc()).limit(most)).all()


def left_open_by(tx: Tx, operator: str) -> list[Lift]:
    """The operator's recent lifts with no word on whether they were made, newest first."""
    recent = select(Lift).where(Lift.requested_by == operator, Lift.decided_at > tx.now - ASKED_FOR)
    states = Lift.status == "approved", Lift.follow_up == "unclosed"
    lifts = [lift for state in states for lift in tx.db.exec(recent.where(state))]
    return sorted(lifts, key=lambda lift: -lift.number)


def report_not_lifted(tx: Tx, lift_id: str) -> Lift:
    """Cancels an open approval. One that has ended keeps its status, and leaves the board."""
    lift = tx.require(Lift, lift_id, "lift")
    if lift.status == "approved":
        review_lifts(tx, [lift])
    if lift.status not in ("expired", "withdrawn"):
        return close_lift(tx, lift_id, "cancelled")
    if lift.reported_at is not None:
        raise Conflict(f"lift {lift.id} was reported as made. An engineer can undo that move")
    if lift.follow_up is not None:
        _settle(tx, lift, "element.not_lifted")
    return lift


def review_late_report(tx: Tx, lift_id: str, reason: str) -> Lift:
    lift = tx.require(Lift, lift_id, "lift")
    if lift.follow_up != "reported_after_withdrawal":
        raise Conflict(f"lift {lift.id} does not wait for an engineer")
    _settle(tx, lift, "element.lift_reviewed", reason=reason)
    return lift


def _settle(tx: Tx, lift: Lift, event: str, **data: str) -> None:
    lift.follow_up = None
    about = {"element": lift.piece_id, "lift": lift.id, "stage": lift.stage}
    tx.emit(event, lift.piece_id, piece=lift.piece_id, **about, **data)
