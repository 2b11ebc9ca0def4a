"""Registering and withdrawing a mix's calibrations."""

from collections.abc import Sequence

from sqlmodel import col

from domain.curing.mix import DEFAULT_MARGIN, DEFAULT_MAX_CELSIUS, Mix
from domain.errors import BadInput, Conflict
from domain.model import Explanation, Model
from services.plant.attention.alarms import Cause, clear_alarms
from services.plant.attention.doubts import settle
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import mix_of, require_version, sharing_curve, versions_of
from services.plant.mixes.curve_doubts import curve_doubts, doubt_new_version
from services.plant.mixes.margins import follow_margin, touch_pieces_on
from services.store.tables.curing import Calibration


class Withdrawal(Model, json_schema_extra={"examples": [{"reason": "The cement was changed on 3 June"}]}):
    reason: Explanation


def register_mix(tx: Tx, mix: Mix, *, by_engineer: bool = True) -> Calibration:
    """A changed mix is a new version, for pours from now on. The newest one given again changes nothing."""
    versions = versions_of(tx, mix.id)
    if not by_engineer:
        mix = _within_the_engineers_limits(mix, versions)
    same_curve = [version for version in versions if mix_of(version).has_curve_of(mix)]
    if gone := next((version for version in same_curve if version.withdrawn_at), None):
        raise Conflict(
            f"this curve is that of version {gone.version} of '{mix.id}', which was withdrawn by "
            f"{gone.withdrawn_by}: calibrate the mix from new results"
        )
    if versions and mix_of(versions[-1]) == mix:
        return versions[-1]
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
    doubt_new_version(tx, calibration, versions)
    follow_margin(tx, mix.id)
    return calibration


def _within_the_engineers_limits(mix: Mix, versions: Sequence[Calibration]) -> Mix:
    """A limit that is left at its default stays as the engineer has set it."""
    last = mix_of(versions[-1]) if versions else None
    margin, most_celsius = (last.margin, last.max_celsius) if last else (DEFAULT_MARGIN, DEFAULT_MAX_CELSIUS)
    if mix.margin != DEFAULT_MARGIN:
        if mix.margin < margin:
            raise BadInput(f"only an engineer may set it below {margin:g}", field="margin")
        margin = mix.margin
    if mix.max_celsius != DEFAULT_MAX_CELSIUS:
        if mix.max_celsius > most_celsius:
            raise BadInput(f"only an engineer may set it above {most_celsius:g} °C", field="max_celsius")
        most_celsius = mix.max_celsius
    return mix.model_copy(update={"margin": margin, "max_celsius": most_celsius})


def first_with_new_curve(versions: Sequence[Calibration]) -> Calibration | None:
    """The version that brought the newest curve, if it replaced another and has not been left since."""
    newest = mix_of(versions[-1])
    same = [version for version in versions if mix_of(version).has_curve_of(newest)]
    return same[0] if len(same) < len(versions) and same == list(versions[-len(same) :]) else None


def record_new_materials(tx: Tx, mix_id: str, reason: str) -> None:
    """The tests from before the newest curve then no longer widen its margin."""
    require_version(tx, mix_id)
    if (first := first_with_new_curve(versions_of(tx, mix_id))) is None:
        raise Conflict(f"new materials need a new curve: calibrate '{mix_id}' again first")
    if first.materials_changed_for:
        raise Conflict(f"this is already recorded for version {first.version}")
    first.materials_changed_for = reason
    tx.emit("mix.materials_changed", mix_id, mix=mix_id, version=first.version, reason=reason)
    follow_margin(tx, mix_id)


def withdraw_calibration(tx: Tx, mix_id: str, version: int, withdrawal: Withdrawal) -> list[int]:
    """Withdraws every version with this one's curve, and names them. Only tests count for their pours."""
    calibration = require_version(tx, mix_id, version)
    if calibration.withdrawn_at is not None:
        raise Conflict(f"version {version} of '{mix_id}' was already withdrawn by {calibration.withdrawn_by}")
    going = [one for one in sharing_curve(tx, mix_of(calibration)) if one.withdrawn_at is None]
    for one in going:
        one.withdrawn_at, one.withdrawn_by, one.withdrawn_for = tx.now, tx.by, withdrawal.reason
        tx.emit("mix.withdrawn", mix_id, mix=mix_id, version=one.version, reason=withdrawal.reason)
        for doubt in curve_doubts(tx, one):
            settle(tx, doubt, "corrected", withdrawal.reason)
    touch_pieces_on(tx, going)
    return [one.version for one in going]
