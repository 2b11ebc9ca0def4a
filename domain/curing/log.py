"""A whole log assessed at once, with no database: the same filter and sums as the running plant's."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import pairwise

from domain.curing.evidence import outside_calibration
from domain.curing.mix import FROST_PROOF_MPA, Mix
from domain.curing.reading import Reading, Sample, SetAside, from_ms, screen, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import Rules, Tally, Totals, mean_celsius_until
from domain.model import Model


class Gap(Model):
    """More than an hour with no accepted reading. It earns nothing."""

    start: datetime
    end: datetime


class SensorAssessment(Model):
    id: str
    maturity: float
    safe_cube_mpa: float | None
    readings: int
    set_aside: dict[SetAside, int]
    gaps: tuple[Gap, ...]
    mean_celsius: float | None
    holds: tuple[str, ...]


class LogAssessment(Model):
    safe_cube_mpa: float | None
    """The weakest sensor's; None if a sensor has no accepted reading."""
    maturity_unit: str
    sensors: tuple[SensorAssessment, ...]
    holds: tuple[str, ...]
    """What would hold the pour."""
    warnings: tuple[str, ...]
    """Why these sensors alone would not release a lift."""


def find_gaps(start_ms: int, accepted: Iterable[Sample]) -> tuple[Gap, ...]:
    times = pairwise([start_ms, *(ms for ms, _ in accepted)])
    return tuple(Gap(start=from_ms(a), end=from_ms(b)) for a, b in times if b - a > LONGEST_INTERVAL_MS)


def overheating(sensor: str, mix: Mix, peak_celsius: float) -> str:
    return (
        f"Sensor {sensor} read {peak_celsius:g} °C, above the limit of {mix.max_celsius:g} °C for {mix.id}. "
        "Heat can damage concrete for good: an engineer must judge the pieces."
    )


def early_frost(sensor: str, celsius: float) -> str:
    return (
        f"Sensor {sensor} read {celsius:g} °C before the concrete had {FROST_PROOF_MPA:g} MPa. "
        "Early frost can damage concrete for good: an engineer must judge the pieces."
    )


def screened(readings: Iterable[Reading], since: datetime) -> tuple[list[Sample], Counter[SetAside]]:
    """The distinct samples from a time on, in order, and a count of the readings that cannot be true."""
    results = {(r.time, repr(r.celsius), screen(r, now=None)) for r in readings if r.time >= since}
    samples = sorted({result for *_, result in results if isinstance(result, tuple)})
    return samples, Counter(result for *_, result in results if isinstance(result, SetAside))


def assess_sensor(sensor: str, readings: Iterable[Reading], mix: Mix, cast_at: datetime) -> SensorAssessment:
    samples, set_aside = screened(readings, cast_at)
    tally, rules = Tally(), Rules.of(mix)
    verdicts = tally.add_all(samples, rules)
    set_aside.update(reason for _, reason in verdicts if reason)
    accepted = [sample for sample, reason in verdicts if reason is None]
    totals, holds = tally.totals, []
    if totals.too_hot:
        holds.append(overheating(sensor, mix, max(celsius for _, celsius in accepted)))
    if totals.freezing_young:
        holds.append(early_frost(sensor, next(celsius for _, celsius in accepted if celsius < 0)))
    return SensorAssessment(
        id=sensor,
        maturity=totals.maturity,
        safe_cube_mpa=mix.safe_cube_mpa(totals.maturity) if accepted else None,
        readings=totals.accepted,
        set_aside=dict(sorted(set_aside.items())),
        gaps=find_gaps(to_ms(cast_at), accepted),
        mean_celsius=mean_celsius_until(None, Totals(), totals),
        holds=tuple(holds),
    )


def assess_log(readings: Mapping[str, Sequence[Reading]], mix: Mix, cast_at: datetime) -> LogAssessment:
    """Readings may be in any order and repeated; those before the cast time are left out."""
    sensors = tuple(assess_sensor(sensor, log, mix, cast_at) for sensor, log in readings.items())
    strengths = [sensor.safe_cube_mpa for sensor in sensors if sensor.safe_cube_mpa is not None]
    warnings = (
        outside_calibration(sensor.id, sensor.mean_celsius, mix)
        if sensor.readings
        else f"Sensor {sensor.id} has no usable reading."
        for sensor in sensors
    )
    return LogAssessment(
        safe_cube_mpa=min(strengths) if sensors and len(strengths) == len(sensors) else None,
        maturity_unit=mix.maturity.unit,
        sensors=sensors,
        holds=tuple(hold for sensor in sensors for hold in sensor.holds),
        warnings=tuple(filter(None, warnings)),
    )
