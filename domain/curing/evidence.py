"""What is known of a pour's strength, and how much of it a lift may rely on.

Each lift record stores a `CuringEvidence` and is decided again from it, so its fields are kept for ever.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field

from domain.curing.mix import B0_MARGIN, Megapascals, Mix, MixInForce, SpecimenBasis
from domain.model import Instant, Model
from domain.rounding import rounded_down
from domain.strength import Strength

COLDER_K, WARMER_K = 10.0, 20.0
"""How far the mean curing temperature may lie from the calibration's."""
SETTLED_AFTER = timedelta(hours=12)
"""Before this, a mean outside the range may only be a cold start before the steam."""
TAKE_A_TEST = "Test two specimens cured with the piece."


class SpecimenTest(Model):
    """Specimens cured with the piece and crushed together. The lowest counts."""

    tested_at: Instant
    basis: SpecimenBasis
    results_mpa: Annotated[tuple[Megapascals, ...], Field(min_length=2, max_length=50)]

    @property
    def cube_mpa(self) -> float:
        return Strength(min(self.results_mpa), self.basis).cube_mpa


class SensorEvidence(Model):
    id: str
    maturity: float
    """With what the pour has earned from yard air since."""
    readings: int
    last_reading_at: Instant | None = None
    mean_celsius: float | None = None
    """Up to reaching the required strength; if that is not reached, so far."""
    discounted: bool = False


class CuringEvidence(Model):
    """Gathered for one required strength, on which the mean temperatures depend."""

    pour: str
    calibration: MixInForce | Mix | None = None
    """With the margin that was in force."""
    calibration_version: int | None = None
    calibration_withdrawn: bool = False
    calibration_in_doubt: bool = False
    sensors: tuple[SensorEvidence, ...] = ()
    yard_sensor: str | None = None
    tests: tuple[SpecimenTest, ...] = ()
    withheld_tests: tuple[SpecimenTest, ...] = ()
    """In doubt, or voided with nobody's confirmation. They can lower the strength, and never raise it."""
    tests_ahead: tuple[SpecimenTest, ...] = ()
    """Of specimens that may be more mature than the pour. They too can only lower its strength."""
    contradicted: bool = False
    """A test came out below the sensors' safe strength at its time."""

    @property
    def counted_sensors(self) -> list[SensorEvidence]:
        return [sensor for sensor in self.sensors if not sensor.discounted]


class UsableStrength(Model):
    safe_cube_mpa: float | None
    source: Literal["sensors", "test"] | None
    why_not: tuple[str, ...] = ()
    """Why sensors or tests do not count, and what to do next."""


def calibrated_range(mix: Mix) -> tuple[float, float]:
    return mix.cured_at_celsius - COLDER_K, mix.cured_at_celsius + WARMER_K


def calibration_holds(mean_celsius: float | None, mix: Mix) -> bool:
    low, high = calibrated_range(mix)
    return mean_celsius is None or low <= round(mean_celsius, 6) <= high


def outside_calibration(sensor: str, mean_celsius: float | None, mix: Mix) -> str | None:
    """Why the calibration does not hold at this mean temperature, if it does not."""
    if calibration_holds(mean_celsius, mix):
        return None
    low, high = calibrated_range(mix)
    return (
        f"Sensor {sensor} has cured at a mean of {mean_celsius:.1f} °C, and the calibration of {mix.id} "
        f"holds from {low:g} to {high:g} °C, so sensors alone do not release. {TAKE_A_TEST}"
    )


def sensor_obstacles(evidence: CuringEvidence) -> list[str]:
    """Why the sensors show no strength at all, whatever is required."""
    if evidence.calibration is None:
        return [f"The pour has no calibrated mix, so only tests count. {TAKE_A_TEST}"]
    obstacles = [
        f"Sensor {sensor.id} has no usable reading. Check it, upload its log, or have an engineer exclude it."
        for sensor in evidence.counted_sensors
        if not sensor.readings
    ]
    if not evidence.counted_sensors:
        obstacles.append(f"The pour has no sensor. {TAKE_A_TEST}")
    if evidence.calibration_withdrawn:
        obstacles.append(
            f"Version {evidence.calibration_version} of the calibration of {evidence.calibration.id} "
            f"is withdrawn, so only tests count. {TAKE_A_TEST}"
        )
    if evidence.calibration_in_doubt:
        obstacles.append(
            f"The calibration of {evidence.calibration.id} is in doubt, so only tests count "
            "until an engineer confirms it."
        )
    if evidence.contradicted:
        obstacles.append("A test came out below the sensors' strength, so only tests count for this pour.")
    return obstacles


def _by_sensors(
    evidence: CuringEvidence, required_cube_mpa: float, needs_b0: bool
) -> tuple[float | None, list[str]]:
    mix, sensors = evidence.calibration, evidence.counted_sensors
    if (obstacles := sensor_obstacles(evidence)) or mix is None:
        return None, obstacles
    safe_mpa = mix.safe_cube_mpa(min(sensor.maturity for sensor in sensors), needs_b0=needs_b0)
    why_not = [why for s in sensors if (why := outside_calibration(s.id, s.mean_celsius, mix))]
    if safe_mpa >= required_cube_mpa:
        return (None if why_not else safe_mpa), why_not
    most_mpa = mix.safe_cube_mpa(mix.points[-1].maturity, needs_b0=needs_b0)
    if most_mpa < required_cube_mpa:
        why_not.append(
            f"The calibration of {mix.id} shows at most {rounded_down(most_mpa):.1f} MPa, "
            f"however long the pour cures. {TAKE_A_TEST}"
        )
    return safe_mpa, why_not


def latest_test(tests: Sequence[SpecimenTest]) -> SpecimenTest:
    """Of two at the same time, the lower."""
    return max(tests, key=lambda test: (test.tested_at, -test.cube_mpa))


def _by_tests(evidence: CuringEvidence, needs_b0: bool) -> float | None:
    if not evidence.tests:
        return None
    believed = latest_test(evidence.tests)
    uncounted = (*evidence.withheld_tests, *evidence.tests_ahead)
    mpa = min(test.cube_mpa for test in (believed, *uncounted) if test.tested_at >= believed.tested_at)
    return mpa * (1 - B0_MARGIN) if needs_b0 else mpa


def usable_strength(evidence: CuringEvidence, *, required_cube_mpa: float, needs_b0: bool) -> UsableStrength:
    """The higher of the weakest sensor's safe strength and the latest test, as far as each counts."""
    sensors_mpa, why_not = _by_sensors(evidence, required_cube_mpa, needs_b0)
    test_mpa = _by_tests(evidence, needs_b0)
    if evidence.tests_ahead and max(sensors_mpa or 0, test_mpa or 0) < required_cube_mpa:
        why_not.append(
            "A test does not count yet: the pour's weakest sensor has not shown the maturity of its "
            "specimens. Wait, or test specimens cured with this pour."
        )
    if test_mpa is not None and (sensors_mpa is None or test_mpa >= sensors_mpa):
        return UsableStrength(safe_cube_mpa=test_mpa, source="test", why_not=tuple(why_not))
    return UsableStrength(
        safe_cube_mpa=sensors_mpa, source=None if sensors_mpa is None else "sensors", why_not=tuple(why_not)
    )
