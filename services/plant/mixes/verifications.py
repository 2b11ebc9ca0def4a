"""Verifications: specimens of known maturity that test a mix's curve, and belong to no pour."""

from collections.abc import Sequence

from sqlmodel import col, select

from domain.curing.calibration import Verification
from domain.curing.contradiction import contradiction
from domain.doubts.laboratory import (
    VERIFICATION,
    VERIFICATION_VOID,
    differ_widely,
    specimens_doubt,
    verification_findings,
    void_doubt,
)
from domain.errors import BadInput, Conflict, NotFound
from services.plant.attention.doubts import on_confirming, raise_doubt, settle_as_corrected
from services.plant.core.times import refuse_future
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import calibration_by_id, mix_of, require_version
from services.plant.mixes.flags import flag_mix, review_flag, verification_finding, verification_flags
from services.plant.mixes.margins import follow_margin, has_narrowed, margin_of, margins_now
from services.store.tables.curing import Calibration, VerificationRow
from services.store.tables.doubts import DoubtRow


def verifications_of(tx: Tx, mix_id: str) -> Sequence[VerificationRow]:
    """Of all versions, voided ones too. Their numbers count from 1 in this order."""
    versions = select(Calibration.id).where(Calibration.mix_id == mix_id)
    query = select(VerificationRow).where(col(VerificationRow.calibration_id).in_(versions))
    return tx.db.exec(query.order_by(col(VerificationRow.id))).all()


def verify_mix(tx: Tx, mix_id: str, test: Verification) -> Calibration:
    """Records a test against the newest version. A specimen far below the curve flags the mix."""
    calibration = require_version(tx, mix_id)
    mix, earlier = margin_of(tx, calibration).mix, verifications_of(tx, mix_id)
    refuse_future(tx, test.tested_at, "tested_at")
    first, last = mix.points[0].maturity, mix.points[-1].maturity
    if not first <= test.maturity <= last:
        raise BadInput(
            f"must lie on the curve, from {first:g} to {last:g} {mix.maturity.unit}", field="maturity"
        )
    body = test.model_dump(mode="json")
    for other in earlier:
        same_curve = other.body == body and mix_of(calibration_by_id(tx, other.calibration_id)).has_curve_of(
            mix
        )
        if same_curve and other.voided_at is None:
            raise Conflict("this test is already recorded")
    found = contradiction(test.results_mpa, mix.basis, mix, test.maturity)
    row = VerificationRow(
        calibration_id=calibration.id,
        body=body,
        entered_at=tx.now,
        entered_by=tx.by,
        flags_mix=bool(found and found.flags_mix),
    )
    tx.db.add(row)
    tx.db.flush()
    number, agrees = len(earlier) + 1, test.agrees_with(mix)
    tx.emit(
        "mix.verified", mix.id, mix=mix.id, version=calibration.version, number=number, agrees=agrees, **body
    )
    if findings := verification_findings(test, mix):
        doubt = specimens_doubt(VERIFICATION, _named(row, number, mix_id), findings)
        raise_doubt(tx, doubt, calibration_id=calibration.id, test_id=row.id)
    if row.flags_mix:
        flag_mix(tx, calibration, verification_finding(test, mix))
    follow_margin(tx, mix_id)
    return calibration


def mark_verification_void(
    tx: Tx, mix_id: str, number: int, reason: str, *, by_engineer: bool
) -> tuple[VerificationRow, str]:
    """Gives the row, and the change in words. Taking bad news back is in doubt."""
    require_version(tx, mix_id)
    if number > len(rows := verifications_of(tx, mix_id)):
        raise NotFound(f"mix '{mix_id}' has no verification {number}")
    row = rows[number - 1]
    if row.voided_at is not None:
        raise Conflict(f"verification {number} was already voided by {row.voided_by}")
    calibration, name = calibration_by_id(tx, row.calibration_id), _named(row, number, mix_id)
    before = margins_now(tx, mix_id)
    row.voided_at, row.voided_by, row.voided_for = tx.now, tx.by, reason
    settle_as_corrected(tx, reason, test_id=row.id, kind=VERIFICATION)
    if by_engineer:
        row.void_in_doubt = verification_flags(tx, row) and not differ_widely(row.body["results_mpa"])
    else:
        row.void_in_doubt = verification_flags(tx, row) or has_narrowed(tx, mix_id, before)
    change = f"{name} is void."
    tx.emit("mix.verification_voided", mix_id, mix=mix_id, number=number, reason=reason, change=change)
    if row.void_in_doubt:
        raise_doubt(tx, void_doubt(VERIFICATION_VOID, name), calibration_id=calibration.id, test_id=row.id)
    review_flag(tx, calibration)
    follow_margin(tx, mix_id)
    return row, change


@on_confirming(VERIFICATION)
@on_confirming(VERIFICATION_VOID)
def _confirmed(tx: Tx, doubt: DoubtRow) -> None:
    row = tx.require(VerificationRow, doubt.test_id, "verification")
    row.void_in_doubt = False
    calibration = calibration_by_id(tx, row.calibration_id)
    review_flag(tx, calibration)
    follow_margin(tx, calibration.mix_id)


def _named(row: VerificationRow, number: int, mix_id: str) -> str:
    results = ", ".join(f"{mpa:g}" for mpa in row.body["results_mpa"][:6])
    return f"Verification {number} of {mix_id} ({results} MPa)"
