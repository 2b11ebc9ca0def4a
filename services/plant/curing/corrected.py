"""What follows when the record of a pour's strength has been put right."""

from collections.abc import Iterable
from datetime import datetime

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from domain.curing.evidence import CuringEvidence
from domain.doubts.doubt import is_strong_enough
from domain.gate.evidence import Evidence
from domain.times import CLOCK_TOLERANCE
from services.plant.attention.corrections import WrongLift, hold_wrong_lifts, note_correction
from services.plant.core.tx import Tx
from services.plant.curing.evidence import evidence_of
from services.plant.curing.tallies import probes_of
from services.plant.curing.withholding import withholding_of
from services.plant.mixes.calibrations import versions_of
from services.plant.mixes.margins import assume_entries, margin_of
from services.plant.mixes.record import entries_of
from services.store.tables.curing import Pour
from services.store.tables.lifts import COMPLETED, Lift
from services.store.tables.orders import Piece
from services.store.tables.record import Event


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


def near_the_margin(tx: Tx, mix_id: str, since: datetime) -> list[str]:
    """The pieces whose lifts a change to the mix's tests can have made wrong.

    The lifts may be a year's, so only those that come after a search without the lock are read under it.
    """
    entries = tuple(entries_of(tx, versions_of(tx, mix_id)))

    def search(snapshot: Tx) -> tuple[int, set[str]]:
        assume_entries(snapshot, mix_id, entries)
        return snapshot.next_number(col(Lift.number)), _near(snapshot, mix_id, col(Lift.decided_at) >= since)

    unseen, found = tx.work_out_one(("near the margin", mix_id, since, entries), search)
    return sorted(found | _near(tx, mix_id, col(Lift.number) >= unseen))


def _near(tx: Tx, mix_id: str, which: ColumnElement[bool]) -> set[str]:
    """Judging a lift again is slow, so most are cleared by the curing that they stored.

    That no longer holds for a piece whose record was corrected. Any approval may yet be completed.
    """
    versions = versions_of(tx, mix_id)
    corrected = select(Event.sequence).where(
        Event.piece_id == Lift.piece_id, Event.type == "liftgate.element.corrected"
    )
    stored = col(Lift.evidence)["piece"]
    query = (
        select(Lift.piece_id, Lift.decided_at, Pour.calibration_id, corrected.exists())
        .add_columns(stored["curing"], stored["stage_design"])
        .join(Pour, col(Pour.id) == Lift.pour_id)
        .where(col(Pour.calibration_id).in_([version.id for version in versions]))
        .where(col(Lift.status) != "refused", which)
    )
    by_id, pieces = {version.id: version for version in versions}, set()
    for piece_id, at, calibration_id, was_corrected, curing, needs in tx.db.connection().execute(query):
        if not was_corrected and curing and needs:
            mix = margin_of(tx, by_id[calibration_id], at=at + CLOCK_TOLERANCE).mix
            then = CuringEvidence.model_validate(curing | {"calibration": None})
            now = then.model_copy(update={"calibration": mix})
            if is_strong_enough(now, needs["required_cube_mpa"], needs_b0=needs.get("needs_b0", True)):
                continue
        pieces.add(piece_id)
    return pieces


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

    completed = select(Lift).where(col(Lift.piece_id).in_(list(piece_ids)), COMPLETED)
    return hold_wrong_lifts(tx, tx.db.exec(completed.order_by(col(Lift.number))).all(), put_right, change)
