"""The flag on a curve that a test has fallen below."""

from datetime import datetime

from sqlmodel import col, select

from domain.curing.calibration import Verification
from domain.curing.evidence import SpecimenTest
from domain.curing.mix import Mix
from domain.rounding import rounded_down, rounded_up
from services.plant.attention.alarms import Cause, clear_alarms, raise_alarms
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import calibration_by_id, mix_of, pours_on, sharing_curve, versions_of
from services.store.tables.curing import Calibration, PourTest, VerificationRow


def stands(row: PourTest | VerificationRow) -> bool:
    """Its bad news counts until a void is beyond doubt."""
    return row.voided_at is None or bool(row.void_in_doubt)


def pour_finding(row: PourTest) -> str:
    test = SpecimenTest.model_validate(row.body)
    return (
        f"A test of pour {row.pour_id} gave {rounded_down(test.cube_mpa):.1f} MPa (cube) when the "
        f"sensors showed a safe {rounded_up(row.contradicts_cube_mpa or 0):.1f} MPa."
    )


def verification_finding(test: Verification, mix: Mix) -> str:
    return (
        f"A verification test gave {min(test.results_mpa):.1f} MPa where the curve has "
        f"{mix.curve_mpa(test.maturity):.1f}, which is outside the margin."
    )


def verification_flags(tx: Tx, row: VerificationRow) -> bool:
    if row.flags_mix is not None:
        return row.flags_mix
    # Stored before this was noted, when the version's own margin decided it.
    test, mix = Verification.model_validate(row.body), mix_of(calibration_by_id(tx, row.calibration_id))
    return min(test.results_mpa) < round(mix.safe_mpa(test.maturity), 9)


def flagging(tx: Tx, calibration: Calibration) -> list[tuple[datetime, str]]:
    """The findings that keep this curve flagged, with when each was entered, oldest first."""
    mix = mix_of(calibration)
    versions = sharing_curve(tx, mix)
    tests = select(PourTest).where(
        col(PourTest.flags_mix).is_(True), col(PourTest.pour_id).in_(pours_on(versions))
    )
    verifications = select(VerificationRow).where(
        col(VerificationRow.calibration_id).in_([version.id for version in versions]),
        col(VerificationRow.flags_mix).is_not(False),
    )
    found = [(row.entered_at, pour_finding(row)) for row in tx.db.exec(tests) if stands(row)]
    found += [
        (row.entered_at, verification_finding(Verification.model_validate(row.body), mix))
        for row in tx.db.exec(verifications).all()
        if stands(row) and verification_flags(tx, row)
    ]
    return sorted(found)


def flag_mix(tx: Tx, calibration: Calibration, finding: str) -> None:
    for version in sharing_curve(tx, mix_of(calibration)):
        version.flagged_for = finding
    mix_id = calibration.mix_id
    tx.emit("mix.flagged", mix_id, mix=mix_id, version=calibration.version, reason=finding)
    advice = (
        f"Check the batching of {mix_id}, then calibrate it again or withdraw version {calibration.version}."
    )
    raise_alarms(tx, {Cause("mix_flagged", mix=mix_id): f"{finding} {advice}"})


def review_flag(tx: Tx, calibration: Calibration) -> None:
    """After a test has left the record: the flag stays for as long as another test gives cause."""
    if calibration.flagged_for is None:
        return
    findings = flagging(tx, calibration)
    for version in sharing_curve(tx, mix_of(calibration)):
        version.flagged_for = findings[-1][1] if findings else None
    if not findings:
        mix_id = calibration.mix_id
        change = f"The flag on {mix_id} is cleared."
        tx.emit("mix.flag_cleared", mix_id, mix=mix_id, version=calibration.version, change=change)
        if not versions_of(tx, mix_id)[-1].flagged_for:
            clear_alarms(tx, [Cause("mix_flagged", mix=mix_id)])
