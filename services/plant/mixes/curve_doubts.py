"""Doubts on a calibration. Until one is settled, sensors show no strength by that curve."""

from collections.abc import Sequence

from sqlmodel import col, select

from domain.doubts.doubt import Doubt
from domain.doubts.laboratory import CALIBRATION, calibration_doubt
from services.plant.attention.doubts import doubts_on, on_confirming, raise_doubt, settle
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import calibration_by_id, mix_of, sharing_curve
from services.store.tables.curing import Calibration
from services.store.tables.doubts import DoubtRow


def curve_doubts(tx: Tx, calibration: Calibration) -> Sequence[DoubtRow]:
    """Those not yet settled."""
    return doubts_on(tx, calibration_id=calibration.id, kind=CALIBRATION) if calibration.doubted_at else ()


def doubt_new_version(tx: Tx, calibration: Calibration, earlier: Sequence[Calibration]) -> None:
    """A curve that is given again, with another margin, is in doubt if it was before."""
    mix = mix_of(calibration)
    if same := [version for version in earlier if mix_of(version).has_curve_of(mix)]:
        standing = curve_doubts(tx, same[-1])
        doubt = Doubt(*(getattr(standing[0], name) for name in Doubt._fields)) if standing else None
    else:
        believed = (one for one in reversed(earlier) if not one.withdrawn_at and not curve_doubts(tx, one))
        doubt = calibration_doubt(mix, next(map(mix_of, believed), None))
    for version in earlier:
        for row in curve_doubts(tx, version):
            # It still withholds, and opens again if it stops a lift.
            row.open = row.stops_lift
    if doubt:
        raise_doubt(tx, doubt, calibration_id=calibration.id)


@on_confirming(CALIBRATION)
def _confirm_for_every_version(tx: Tx, confirmed: DoubtRow) -> None:
    for version in sharing_curve(tx, mix_of(calibration_by_id(tx, confirmed.calibration_id or 0))):
        for row in curve_doubts(tx, version):
            settle(tx, row, "confirmed", confirmed.settled_for or "")


@duty(every_s=300)
def doubt_stored_curves(plant: Plant) -> None:
    """For a curve in use that was stored before curves were doubted."""
    with plant.reading() as tx:
        if not _never_doubted(tx):
            return
    with plant.transaction() as tx:
        for calibration, doubt in _never_doubted(tx):
            for version in sharing_curve(tx, mix_of(calibration)):
                raise_doubt(tx, doubt, calibration_id=version.id)


def _never_doubted(tx: Tx) -> list[tuple[Calibration, Doubt]]:
    in_use = select(Calibration).where(col(Calibration.newest), col(Calibration.withdrawn_at).is_(None))
    return [
        (calibration, doubt)
        for calibration in tx.db.exec(in_use).all()
        if (doubt := calibration_doubt(mix_of(calibration), None))
        and not any(
            doubts_on(tx, settled_too=True, calibration_id=version.id, kind=CALIBRATION)
            for version in sharing_curve(tx, mix_of(calibration))
        )
    ]
