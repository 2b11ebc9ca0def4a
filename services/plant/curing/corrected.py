"""What follows when the record of a pour's strength has been put right."""

from collections.abc import Iterable

from sqlmodel import col, select

from domain.gate.evidence import Evidence
from domain.times import CLOCK_TOLERANCE
from services.plant.attention.corrections import WrongLift, hold_wrong_lifts, note_correction
from services.plant.core.tx import Tx
from services.plant.curing.evidence import evidence_of
from services.plant.curing.tallies import probes_of
from services.plant.curing.withholding import withholding_of
from services.store.tables.curing import Pour
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


def follow_correction(tx: Tx, pour_ids: Iterable[str], change: str, reason: str) -> list[WrongLift]:
    """Call it last. Tells the pours' pieces of the change, and holds those that were lifted too early."""
    wrong = []
    for pour_id in dict.fromkeys(pour_ids):
        pieces = tx.db.exec(
            select(Piece.id).where(Piece.pour_id == pour_id).order_by(col(Piece.number))
        ).all()
        note_correction(tx, pieces, change, reason)
        wrong += judge_lifts_again(tx, pieces, change)
        tx.touch(pours=[pour_id])
    return wrong


def judge_lifts_again(tx: Tx, piece_ids: Iterable[str], change: str) -> list[WrongLift]:
    """On what each piece's pour had earned by the time of the lift, as the records now stand."""

    def put_right(lift: Lift, then: Evidence) -> Evidence:
        pour_id, needs, was = (
            tx.require(Piece, lift.piece_id, "element").pour_id,
            then.piece.stage_design,
            then.piece.curing,
        )
        if pour_id is None or needs is None or was is None:
            return then.model_copy(update={"piece": then.piece.model_copy(update={"curing": None})})
        pour = tx.require(Pour, pour_id, "pour")
        withheld = withholding_of(tx, pour).as_of(lift.decided_at + CLOCK_TOLERANCE)
        now = evidence_of(
            tx,
            pour,
            probes_of(tx, pour_id),
            needs.required_cube_mpa,
            needs_b0=needs.needs_b0,
            withheld=withheld,
        )
        # News that came after the lift has holds of its own, and is no part of this correction.
        later = {"contradicted": now.contradicted and was.contradicted}
        if now.calibration and was.calibration and now.calibration.has_curve_of(was.calibration):
            later["calibration_withdrawn"] = was.calibration_withdrawn
        piece = then.piece.model_copy(update={"curing": now.model_copy(update=later)})
        return then.model_copy(update={"piece": piece})

    completed = select(Lift).where(col(Lift.piece_id).in_(list(piece_ids)), Lift.status == "completed")
    return hold_wrong_lifts(tx, tx.db.exec(completed.order_by(col(Lift.number))).all(), put_right, change)
