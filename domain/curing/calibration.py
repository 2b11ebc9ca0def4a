"""From a laboratory's results to a calibration, and later tests that verify it."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, ValidationError, model_validator

from domain.curing.log import find_gaps, screened
from domain.curing.maturity import MaturityFunction
from domain.curing.mix import (
    DEFAULT_MARGIN,
    DEFAULT_MAX_CELSIUS,
    CuringCelsius,
    Margin,
    Maturity,
    MaxCelsius,
    Megapascals,
    Mix,
    SpecimenBasis,
)
from domain.curing.reading import HOUR_MS, Reading, to_ms
from domain.curing.tally import Rules, Tally, Totals, mean_celsius_until
from domain.errors import BadInput, Fault
from domain.model import Id, Instant, Model, Number, Positive
from domain.strength import MPA_PER_PSI

VERIFICATION_TOLERANCE = 0.10


class LabResult(Model):
    """One specimen, or the mean of a set: its maturity, or its age and perhaps its own temperature."""

    strength: Positive
    maturity: Maturity | None = None
    age_hours: Annotated[Number, Field(gt=0, le=20_000)] | None = None
    celsius: CuringCelsius | None = None

    @model_validator(mode="after")
    def _has_maturity_or_age(self) -> Self:
        if self.maturity is None and self.age_hours is None:
            raise ValueError("needs a maturity or an age")
        return self


class LabCalibration(Model):
    id: Id
    maturity: MaturityFunction
    basis: SpecimenBasis
    unit: Literal["mpa", "psi"] = "mpa"
    results: Annotated[tuple[LabResult, ...], Field(min_length=2, max_length=1000)]
    cured_at_celsius: CuringCelsius | None = None
    margin: Margin = DEFAULT_MARGIN
    max_celsius: MaxCelsius = DEFAULT_MAX_CELSIUS


class _Cured(NamedTuple):
    maturity: float
    celsius: float | None


def _by_log(lab: LabCalibration, age_hours: float, log: Sequence[Reading]) -> _Cured:
    """A gap would understate the specimens' maturity and so flatter the mix: none is allowed."""
    cast_at = min(reading.time for reading in log)
    samples, _ = screened(log, cast_at)
    cast_ms = to_ms(cast_at)
    tested_ms = cast_ms + round(age_hours * HOUR_MS)
    rules, tally = Rules(lab.maturity.rate, lab.max_celsius, 0), Tally()
    accepted = [sample for sample, reason in Tally().add_all(samples, rules) if reason is None]
    if not accepted or accepted[-1][0] < tested_ms:
        hours = (accepted[-1][0] - cast_ms) / HOUR_MS if accepted else 0
        raise ValueError(f"is {age_hours:g} h, but the log's usable readings end after {hours:.1f} h")
    for gap in find_gaps(cast_ms, accepted):
        if to_ms(gap.start) < tested_ms:
            raise ValueError(
                f"lies after a gap of more than 60 minutes in the log, from {gap.start:%F %R} UTC"
            )
    maturity = tally.maturity_at(tested_ms, samples, rules)
    return _Cured(maturity, mean_celsius_until(None, Totals(), tally.totals))


def _curing_of(lab: LabCalibration, result: LabResult, log: Sequence[Reading]) -> _Cured:
    celsius = lab.cured_at_celsius if result.celsius is None else result.celsius
    if result.maturity is not None or result.age_hours is None:
        return _Cured(result.maturity or 0.0, celsius)
    if log:
        return _by_log(lab, result.age_hours, log)
    if celsius is None:
        raise ValueError("needs a curing temperature or a temperature log to give a maturity")
    return _Cured(result.age_hours * lab.maturity.rate(celsius), celsius)


def calibrate(lab: LabCalibration, log: Sequence[Reading] = ()) -> Mix:
    """Specimens of one maturity give one point, their mean. A log starts when they were cast."""
    strengths: dict[float, list[float]] = defaultdict(list)
    temperatures, faults = [], []
    for index, result in enumerate(lab.results):
        mpa = result.strength * (MPA_PER_PSI if lab.unit == "psi" else 1)
        if mpa > 200:
            hint = "; is it in psi?" if lab.unit == "mpa" else ""
            faults.append(Fault(f"results[{index}].strength", f"is more than 200 MPa{hint}"))
        try:
            cured = _curing_of(lab, result, log)
            if round(cured.maturity, 3) <= 0:
                raise ValueError("gives no maturity at that temperature")
        except ValueError as error:
            faults.append(Fault(f"results[{index}].age_hours", str(error)))
            continue
        strengths[round(cured.maturity, 3)].append(mpa)
        if cured.celsius is not None:
            temperatures.append(cured.celsius)
    if not faults and len(strengths) < 2:
        faults.append(Fault("results", "are all of one maturity; a curve needs at least two"))
    if not faults and not temperatures:
        faults.append(Fault("cured_at_celsius", "is required: the temperature at which the specimens cured"))
    if faults:
        raise BadInput(faults=faults)
    stated = lab.cured_at_celsius
    try:
        return Mix.model_validate(
            {
                **lab.model_dump(exclude={"unit", "results"}),
                "cured_at_celsius": round(fmean(temperatures), 1) if stated is None else stated,
                "points": [{"maturity": m, "mpa": round(fmean(mpa), 3)} for m, mpa in strengths.items()],
            }
        )
    except ValidationError as error:
        raise BadInput.of(error) from error


class Verification(Model):
    """Specimens of known maturity from everyday production, on the calibration's basis."""

    tested_at: Instant
    maturity: Maturity
    results_mpa: Annotated[tuple[Megapascals, ...], Field(min_length=2, max_length=50)]

    @property
    def mpa(self) -> float:
        return fmean(self.results_mpa)

    def agrees_with(self, mix: Mix) -> bool:
        curve_mpa = mix.curve_mpa(self.maturity)
        return round(abs(self.mpa - curve_mpa), 9) <= round(VERIFICATION_TOLERANCE * curve_mpa, 9)
