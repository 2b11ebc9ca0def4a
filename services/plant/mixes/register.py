"""Registering, verifying, flagging and withdrawing a mix's calibrations."""

from collections.abc import Iterable

from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.curing.calibration import RECENT, VERIFICATIONS_NEEDED, Verification, is_verified
from domain.curing.mix import DEFAULT_MARGIN, Mix
from domain.errors import BadInput, Conflict
from domain.model import Explanation, Model
from domain.times import refuse_future
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import mix_of, require_version, versions_of
from services.store.tables.curing import Calibration, Pour, VerificationRow
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


class Withdrawal(Model, json_schema_extra={"examples": [{"reason": "The cement was changed on 3 June"}]}):
    reason: Explanation


def register_mix(tx: Tx, mix: Mix) -> Calibration:
    """A changed mix is a new version, for pours from now on. The newest one given again changes nothing."""
    versions = versions_of(tx, mix.id)
    same_curve = [version for version in versions if mix_of(version).has_curve_of(mix)]
    if gone := next((version for version in same_curve if version.withdrawn_at), None):
        raise Conflict(
            f"this curve is that of version {gone.version} of '{mix.id}', which was withdrawn by "
            f"{gone.withdrawn_by}: calibrate the mix from new results"
        )
    if versions and mix_of(versions[-1]) == mix:
        return versions[-1]
    if mix.margin < DEFAULT_MARGIN and not may_lower_margin(tx, mix):
        raise BadInput(
            f"may be below {DEFAULT_MARGIN:g} only for a registered curve that is not flagged, and whose "
            f"{VERIFICATIONS_NEEDED} latest verification tests are within 10 % of it and at most "
            f"{RECENT.days} days old",
            field="margin",
        )
    for version in versions:
        version.newest = False
    calibration = Calibration(
        id=tx.next_number(col(Calibration.id)),
        mix_id=mix.id,
        version=len(versions) + 1,
        body=mix.model_dump_json(),
        created_at=tx.now,
        created_by=tx.by,
        flagged_for=next((version.flagged_for for version in same_curve if version.flagged_for), None),
    )
    tx.db.add(calibration)
    tx.db.flush()
    if not same_curve:
        clear_alarms(tx, [Cause("mix_flagged", mix=mix.id)])
    tx.emit("mix.calibrated", mix.id, mix=mix.id, version=calibration.version, calibration=mix)
    return calibration


def sharing_curve(tx: Tx, mix: Mix) -> list[Calibration]:
    """The versions that differ from this one in margin or temperature limit at most."""
    return [version for version in versions_of(tx, mix.id) if mix_of(version).has_curve_of(mix)]


def verifications_of(tx: Tx, mix: Mix) -> list[Verification]:
    of_curve = col(VerificationRow.calibration_id).in_([version.id for version in sharing_curve(tx, mix)])
    bodies = tx.db.exec(select(VerificationRow.body).where(of_curve).order_by(col(VerificationRow.id)))
    return [Verification.model_validate(body) for body in bodies]


def may_lower_margin(tx: Tx, mix: Mix) -> bool:
    sound = not any(version.flagged_for or version.withdrawn_at for version in sharing_curve(tx, mix))
    return sound and is_verified(mix, verifications_of(tx, mix), tx.now)


def verify_mix(tx: Tx, mix_id: str, test: Verification) -> Calibration:
    """Records a test against the newest version. One below the safe strength flags the mix."""
    calibration = require_version(tx, mix_id)
    mix = mix_of(calibration)
    refuse_future(test.tested_at, tx.now, "tested_at")
    first, last = mix.points[0].maturity, mix.points[-1].maturity
    if not first <= test.maturity <= last:
        raise BadInput(
            f"must lie on the curve, from {first:g} to {last:g} {mix.maturity.unit}", field="maturity"
        )
    if test in verifications_of(tx, mix):
        raise Conflict("this test is already recorded")
    body = test.model_dump(mode="json")
    tx.db.add(VerificationRow(calibration_id=calibration.id, body=body, entered_at=tx.now, entered_by=tx.by))
    tx.emit(
        "mix.verified", mix.id, mix=mix.id, version=calibration.version, agrees=test.agrees_with(mix), **body
    )
    if test.contradicts(mix):
        finding = (
            f"A verification test gave {min(test.results_mpa):.1f} MPa where the curve has "
            f"{mix.curve_mpa(test.maturity):.1f}, which is outside the margin."
        )
        flag_mix(tx, calibration, finding)
    return calibration


def flag_mix(tx: Tx, calibration: Calibration, finding: str) -> None:
    for version in sharing_curve(tx, mix_of(calibration)):
        version.flagged_for = finding
    mix_id = calibration.mix_id
    tx.emit("mix.flagged", mix_id, mix=mix_id, version=calibration.version, reason=finding)
    advice = (
        f"Check the batching of {mix_id}, then calibrate it again or withdraw version {calibration.version}."
    )
    raise_alarms(tx, {Cause("mix_flagged", mix=mix_id): f"{finding} {advice}"})


def withdraw_calibration(tx: Tx, mix_id: str, version: int, withdrawal: Withdrawal) -> list[int]:
    """Withdraws every version with this one's curve, and names them. Only tests count for their pours."""
    calibration = require_version(tx, mix_id, version)
    if calibration.withdrawn_at is not None:
        raise Conflict(f"version {version} of '{mix_id}' was already withdrawn by {calibration.withdrawn_by}")
    going = [one for one in sharing_curve(tx, mix_of(calibration)) if one.withdrawn_at is None]
    for one in going:
        one.withdrawn_at, one.withdrawn_by, one.withdrawn_for = tx.now, tx.by, withdrawal.reason
        tx.emit("mix.withdrawn", mix_id, mix=mix_id, version=one.version, reason=withdrawal.reason)
    cast = col(Piece.pour_id).in_(pours_on(going))
    approved = col(Piece.id).in_(select(Lift.piece_id).where(Lift.status == "approved"))
    tx.touch(pieces=tx.db.exec(select(Piece.id).where(cast, (col(Piece.readiness) != "done") | approved)))
    return [one.version for one in going]


def pours_on(versions: Iterable[Calibration]) -> SelectOfScalar[str]:
    return select(Pour.id).where(col(Pour.calibration_id).in_([version.id for version in versions]))
