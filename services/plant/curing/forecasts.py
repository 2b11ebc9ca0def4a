"""When a pour will have a strength, and how long a mix usually takes."""

from functools import partial
from statistics import median

from sqlalchemy import bindparam, func, select

from domain.curing.evidence import SETTLED_AFTER, outside_calibration, sensor_obstacles
from domain.curing.forecast import Course, Forecast, forecast, hours_taken
from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import MICRO
from services.plant.core.recent import recent
from services.plant.core.tx import Tx, once_a_snapshot
from services.plant.curing.evidence import (
    counted_probes,
    curing_evidence,
    evidence_of,
    pour_and_probes,
    yard_probe,
)
from services.plant.curing.tallies import (
    CHECKPOINTS,
    OF_PROBE,
    checkpoints_until,
    probes_of,
    saved_from,
    tally_from,
    waypoint_of,
)
from services.plant.curing.withholding import withholding_of
from services.plant.mixes.calibrations import require_version
from services.plant.mixes.margins import mix_in_force
from services.plant.sensors.known import NO_END, PROBES
from services.store.columns import Table

EARLIER_POURS = 3

_POURS = Table.metadata.tables["pours"]
_COUNTED = (~PROBES.c.in_yard_air, PROBES.c.discounted_at.is_(None))
_WEAKEST = select(func.min(PROBES.c.maturity_micro)).where(PROBES.c.pour_id == _POURS.c.id, *_COUNTED)
_GOT_THERE = (
    select(_POURS.c.id)
    .where(_POURS.c.calibration_id == bindparam("calibration"), ~_POURS.c.contradicted)
    .where(_WEAKEST.scalar_subquery() >= bindparam("maturity"))
    .order_by(_POURS.c.cast_at.desc())
    .limit(EARLIER_POURS)
)
_ALL = CHECKPOINTS.alias()
_FIRST_THERE = select(func.min(_ALL.c.hour_ms)).where(
    _ALL.c.probe == bindparam("probe"), _ALL.c.maturity_micro >= bindparam("maturity")
)
_ON_THE_WAY = OF_PROBE.where(CHECKPOINTS.c.hour_ms <= func.coalesce(_FIRST_THERE.scalar_subquery(), NO_END))


def ready_forecast(
    tx: Tx, pour_id: str, required_cube_mpa: float, *, needs_b0: bool, afresh: bool = False
) -> Forecast | None:
    """None if the sensors show that strength already, or will not release: one is silent, or far too cold.

    Unless `afresh`, it may be half a minute old if nothing about the pour has changed.
    """
    pour, probes = pour_and_probes(tx, pour_id)
    evidence = curing_evidence(tx, pour_id, required_cube_mpa, needs_b0=needs_b0)
    basis = evidence, pour.cast_at, pour.doubted_at, *((probe.tally, probe.end_ms) for probe in probes)
    foresee = partial(_foresee, tx, pour_id, required_cube_mpa, needs_b0)
    found = recent(tx, ("forecast", pour_id, required_cube_mpa, needs_b0), basis, foresee, afresh=afresh)
    return found and Forecast(**{name: max(tx.now, time) for name, time in found})


def _foresee(tx: Tx, pour_id: str, required_cube_mpa: float, needs_b0: bool) -> Forecast | None:
    pour, probes = pour_and_probes(tx, pour_id)
    evidence = evidence_of(tx, pour, probes, None)
    if (mix := evidence.calibration) is None or pour.calibration_id is None or sensor_obstacles(evidence):
        return None
    if (target := mix.maturity_for(required_cube_mpa, needs_b0=needs_b0)) is None:
        return None
    short = (sensor for sensor in evidence.counted_sensors if sensor.maturity < target)
    if tx.now - pour.cast_at >= SETTLED_AFTER and any(
        outside_calibration(s.id, s.mean_celsius, mix) for s in short
    ):
        return None
    earning, air = counted_probes(probes), yard_probe(probes)
    to_earn = {sensor.id: target - sensor.maturity for sensor in evidence.counted_sensors}
    if air:
        to_earn, earning = {air.sensor_id: max(to_earn.values())}, [air]
    now_ms, forecasts, withheld = to_ms(tx.now), [], withholding_of(tx, pour)
    for probe in (probe for probe in earning if to_earn[probe.sensor_id] > 0):
        # Its own tally includes what is withheld, and lacks what the others earned before the yard.
        target = round(probe.maturity_micro / MICRO + to_earn[probe.sensor_id], 6)
        if any(stretch.until_ms == NO_END for stretch in withheld.stretches_of(probe)):
            return None
        if probe.end_ms <= now_ms or now_ms - (probe.accepted_ms or 0) > LONGEST_INTERVAL_MS:
            return None
        tallies = [tally for _, tally in checkpoints_until(tx, probe.id, NO_END, 2)]
        course = [stage for tally in (*tallies, tally_from(probe.tally)) for stage in waypoint_of(tally)]
        earlier = [] if air else [other for _, other in _earlier_courses(tx, pour.calibration_id, target)]
        if (found := forecast(target, course, earlier, mix.maturity.rate)) is None:
            return None
        forecasts.append(found)
    if not forecasts:
        return None
    return Forecast(
        ready_at=max(found.ready_at for found in forecasts),
        earliest=max(found.earliest for found in forecasts),
        latest=max(found.latest for found in forecasts),
    )


def hours_to_reach(tx: Tx, mix_id: str, cube_mpa: float, *, needs_b0: bool = False) -> float | None:
    """Hours from casting to a safe strength: as the latest pours took, or else as its specimens did."""
    calibration = require_version(tx, mix_id)
    mix = mix_in_force(tx, calibration.id)
    if calibration.withdrawn_at or (target := mix.maturity_for(cube_mpa, needs_b0=needs_b0)) is None:
        return None
    taken = (hours_taken(target, course, ms) for ms, course in _earlier_courses(tx, calibration.id, target))
    if hours := [found for found in taken if found is not None]:
        return median(hours)
    return mix.hours_to_reach(cube_mpa, needs_b0=needs_b0)


@once_a_snapshot
def _earlier_courses(tx: Tx, calibration_id: int, target: float) -> list[tuple[int, Course]]:
    """The cast time and the weakest probe's course, for the latest pours that reached a maturity."""
    connection, micro = tx.db.connection(), round(target * MICRO)
    courses: list[tuple[int, Course]] = []
    for (pour_id,) in connection.execute(
        _GOT_THERE, {"calibration": calibration_id, "maturity": micro}
    ).all():
        probe = min(counted_probes(probes_of(tx, pour_id)), key=lambda probe: probe.maturity_micro)
        wanted = {"probe": probe.id, "maturity": micro}
        rows = connection.execute(_ON_THE_WAY.order_by(CHECKPOINTS.c.hour_ms), wanted)
        tallies = [*(saved_from(row)[1] for row in rows), tally_from(probe.tally)]
        courses.append((probe.start_ms, [stage for tally in tallies for stage in waypoint_of(tally)]))
    return courses
