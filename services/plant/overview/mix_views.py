"""Mixes as they are shown, and the lifts that rested on a calibration."""

from datetime import datetime

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.curing.calibration import Verification
from domain.curing.evidence import usable_strength
from domain.curing.mix import CalibrationPoint, Mix
from domain.doubts.laboratory import CALIBRATION
from domain.gate.evidence import Evidence
from domain.model import Label
from services.plant.attention.doubts import DoubtView, open_doubts
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.plant.lifts.lifecycle import present_status
from services.plant.mixes.calibrations import mix_of, pours_on, require_version, sharing_curve, versions_of
from services.plant.mixes.margins import margin_of
from services.plant.mixes.verifications import verifications_of
from services.plant.overview.margin_views import MarginView, margin_view
from services.store.tables.curing import Calibration, VerificationRow
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


class MixSummary(Mix):
    version: int
    maturity_unit: str
    created_at: datetime
    created_by: str
    flagged_for: str | None
    withdrawn_at: datetime | None
    withdrawn_by: str | None
    withdrawn_for: str | None
    materials_changed_for: str | None
    margin_in_force: float = Field(description="At the maturities tested. `margin` is the least allowed.")


class CurvePoint(CalibrationPoint):
    """`mpa` is the curve's, on the mix's basis: a result lowered to the lowest that follows it."""

    safe_mpa: float
    safe_cube_mpa: float


class VerificationView(Verification):
    curve_mpa: float
    agrees: bool
    number: int = Field(description="From 1 in each mix, in the order entered.")
    voided_at: datetime | None
    voided_by: str | None
    voided_for: str | None
    void_in_doubt: bool


class MixView(MixSummary):
    newest_version: int
    safe_curve: list[CurvePoint]
    verifications: list[VerificationView]
    may_lower_margin: bool = Field(description="Always true: an engineer may set `margin` at any time.")
    margin_by_tests: MarginView
    doubts: list[DoubtView] = Field(description="On the curve and its verifications.")


class MixQuery(Paging):
    q: Label = ""


class Release(BaseModel):
    """An approval that the sensors gave, and that no test would have given."""

    element: str
    mark: str
    order: str
    pour: str | None
    mix_version: int | None
    lift: str
    stage: str
    status: str
    decided_at: datetime
    required_cube_mpa: float


class Releases(Page[Release]):
    next: str | None = Field(description="The cursor of the next page; a page before the last may be short.")


def mix_summary(tx: Tx, calibration: Calibration) -> MixSummary:
    mix = mix_of(calibration)
    record = {
        name: getattr(calibration, name) for name in MixSummary.model_fields.keys() & Calibration.model_fields
    }
    return MixSummary(
        **(record | dict(mix)),
        maturity_unit=mix.maturity.unit,
        margin_in_force=margin_of(tx, calibration).mix.margin,
    )


def mix_view(tx: Tx, mix_id: str, version: int | None = None) -> MixView:
    calibration = require_version(tx, mix_id, version)
    mix = margin_of(tx, calibration).mix
    with_curve = [version.id for version in sharing_curve(tx, mix)]
    return MixView(
        **dict(mix_summary(tx, calibration)),
        newest_version=len(versions_of(tx, mix_id)),
        safe_curve=[
            CurvePoint(maturity=m, mpa=mpa, safe_mpa=mix.safe_mpa(m), safe_cube_mpa=mix.safe_cube_mpa(m))
            for m, mpa in mix.curve
        ],
        verifications=[
            _verification_view(row, number, mix)
            for number, row in enumerate(verifications_of(tx, mix_id), 1)
            if row.calibration_id in with_curve
        ],
        may_lower_margin=True,
        margin_by_tests=margin_view(tx, calibration),
        doubts=[
            doubt
            for id in with_curve
            for doubt in open_doubts(tx, calibration_id=id, pour_id=None)
            if id == calibration.id or doubt.kind != CALIBRATION
        ],
    )


def _verification_view(row: VerificationRow, number: int, mix: Mix) -> VerificationView:
    test = Verification.model_validate(row.body)
    return VerificationView(
        **dict(test),
        **row.model_dump(include={"voided_at", "voided_by", "voided_for"}),
        curve_mpa=mix.curve_mpa(test.maturity),
        agrees=test.agrees_with(mix),
        number=number,
        void_in_doubt=bool(row.void_in_doubt),
    )


def list_mixes(tx: Tx, wanted: MixQuery) -> Page[MixSummary]:
    """The newest version of each."""
    query = select(Calibration).where(col(Calibration.newest))
    if wanted.q:
        query = query.where(containing(wanted.q, col(Calibration.mix_id)))
    return paged(tx, query, col(Calibration.mix_id), wanted, lambda calibration: mix_summary(tx, calibration))


def released_on(tx: Tx, mix_id: str, version: int, paging: Paging) -> Releases:
    """On any version with this one's curve.

    Expired and withdrawn approvals are listed too: the piece may have been lifted on one.
    """
    pours = pours_on(sharing_curve(tx, mix_of(require_version(tx, mix_id, version))))
    approved = select(Lift).where(
        col(Lift.pour_id).in_(pours), col(Lift.status).not_in(("refused", "cancelled"))
    )
    page = paged(tx, approved, col(Lift.number), paging, lambda lift: _release_by_sensors(tx, lift))
    return Releases(items=list(filter(None, page.items)), next=page.next)


def _release_by_sensors(tx: Tx, lift: Lift) -> Release | None:
    evidence = Evidence.model_validate(lift.evidence).piece
    if evidence.curing is None or (needs := evidence.stage_design) is None:
        return None
    without = evidence.curing.model_copy(update={"calibration_withdrawn": True})
    by_tests = usable_strength(without, required_cube_mpa=needs.required_cube_mpa, needs_b0=needs.needs_b0)
    if (by_tests.safe_cube_mpa or 0) >= needs.required_cube_mpa:
        return None
    piece = tx.require(Piece, lift.piece_id, "element")
    return Release(
        element=piece.id,
        mark=piece.mark,
        order=piece.order_id,
        pour=lift.pour_id,
        mix_version=evidence.curing.calibration_version,
        lift=lift.id,
        stage=lift.stage,
        status=present_status(tx, lift)[0],
        decided_at=lift.decided_at,
        required_cube_mpa=needs.required_cube_mpa,
    )
