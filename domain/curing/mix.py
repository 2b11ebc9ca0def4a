"""A mix's calibration, and the safe strength that it gives for a maturity."""

from itertools import accumulate, pairwise
from typing import Annotated, Literal

from pydantic import Field, field_validator

from domain.curing.maturity import MaturityFunction
from domain.model import Id, Model, Number
from domain.strength import Strength, interpolate

DEFAULT_MARGIN = 0.20
LEAST_MARGIN = 0.05
B0_MARGIN = 0.222
"""A B0 has 95 % assurance: 1.645 standard deviations at a variation of 13.5 %."""
FROST_PROOF_MPA = 5.0
DEFAULT_MAX_CELSIUS = 70.0

SpecimenBasis = Literal["cube", "cylinder"]
Megapascals = Annotated[Number, Field(gt=0, le=200)]
Maturity = Annotated[Number, Field(gt=0, le=1e7)]
CuringCelsius = Annotated[Number, Field(ge=-10, le=95)]
Margin = Annotated[Number, Field(ge=LEAST_MARGIN, le=0.9)]
MaxCelsius = Annotated[Number, Field(ge=20, le=100)]


class CalibrationPoint(Model):
    maturity: Maturity
    mpa: Megapascals


class Mix(Model):
    """One calibration of a mix: its own test results against maturity. There is no default curve."""

    id: Id
    maturity: MaturityFunction
    basis: SpecimenBasis
    cured_at_celsius: CuringCelsius
    points: Annotated[tuple[CalibrationPoint, ...], Field(min_length=2, max_length=100)]
    margin: Margin = DEFAULT_MARGIN
    """The least that the engineer allows. The mix's tests set the margin in force."""
    max_celsius: MaxCelsius = DEFAULT_MAX_CELSIUS

    @field_validator("points")
    @classmethod
    def _by_maturity(cls, points: tuple[CalibrationPoint, ...]) -> tuple[CalibrationPoint, ...]:
        ordered = tuple(sorted(points, key=lambda point: point.maturity))
        for earlier, later in pairwise(ordered):
            if earlier.maturity == later.maturity:
                raise ValueError(f"two results have the maturity {later.maturity:g}; give one for each")
        return ordered

    @property
    def curve(self) -> list[tuple[float, float]]:
        """(maturity, MPa), with each result lowered to the lowest that follows it."""
        lowered = list(accumulate((point.mpa for point in reversed(self.points)), min))
        return [(point.maturity, mpa) for point, mpa in zip(self.points, reversed(lowered), strict=True)]

    def curve_mpa(self, maturity: float) -> float:
        """On the mix's own basis and with no margin: nothing below the first result, flat after the last."""
        return interpolate(self.curve, maturity) if maturity >= self.points[0].maturity else 0.0

    def margin_for(self, *, needs_b0: bool) -> float:
        return max(self.margin, B0_MARGIN) if needs_b0 else self.margin

    def safe_mpa(self, maturity: float, *, needs_b0: bool = False) -> float:
        """On the mix's own basis."""
        return self.curve_mpa(maturity) * (1 - self.margin_for(needs_b0=needs_b0))

    def safe_cube_mpa(self, maturity: float, *, needs_b0: bool = False) -> float:
        return Strength(self.safe_mpa(maturity, needs_b0=needs_b0), self.basis).cube_mpa

    def maturity_for(self, cube_mpa: float, *, needs_b0: bool = False) -> float | None:
        """The least maturity with this safe strength, or None if the calibration never gets there."""
        return self._maturity_at_margin(cube_mpa, self.margin_for(needs_b0=needs_b0))

    def _maturity_at_margin(self, cube_mpa: float, margin: float) -> float | None:
        wanted = Strength(cube_mpa, "cube")
        safe_mpa = wanted.cylinder_mpa if self.basis == "cylinder" else wanted.mpa
        # Rounded, so that the safe strength at the curve's top counts as reached.
        mpa = round(safe_mpa / (1 - margin), 9)
        curve = [(maturity, round(result, 9)) for maturity, result in self.curve]
        if mpa > curve[-1][1]:
            return None
        return interpolate([(result, maturity) for maturity, result in curve], mpa)

    def hours_to_reach(self, cube_mpa: float, *, needs_b0: bool = False) -> float | None:
        """Hours to this safe strength at the temperature of the calibration's specimens."""
        maturity = self.maturity_for(cube_mpa, needs_b0=needs_b0)
        rate = self.maturity.rate(self.cured_at_celsius)
        return maturity / rate if maturity and rate else None

    @property
    def frost_proof_maturity(self) -> float:
        """Readings are judged once, as they come, so no margin that tests may take away again is used."""
        return self._maturity_at_margin(FROST_PROOF_MPA, max(self.margin, DEFAULT_MARGIN)) or float("inf")

    def has_curve_of(self, other: "Mix") -> bool:
        return all(getattr(self, name) == getattr(other, name) for name in _CURVE)


_CURVE = ("id", "maturity", "basis", "cured_at_celsius", "points")


class MaturityRange(Model):
    lowest: float
    highest: float


class MixInForce(Mix):
    """A calibration whose `margin` is the one in force, as the mix's tests give it."""

    margin: Annotated[Number, Field(ge=LEAST_MARGIN, lt=1)] = DEFAULT_MARGIN
    tested: MaturityRange | None
    """Where a margin under the usual one holds. Elsewhere the usual one does."""

    def safe_mpa(self, maturity: float, *, needs_b0: bool = False) -> float:
        if self.tested is None or needs_b0:
            return super().safe_mpa(maturity, needs_b0=needs_b0)
        usual_mpa = self.curve_mpa(maturity) * (1 - DEFAULT_MARGIN)
        if maturity < self.tested.lowest:
            return usual_mpa
        return max(usual_mpa, super().safe_mpa(min(maturity, self.tested.highest)))

    def maturity_for(self, cube_mpa: float, *, needs_b0: bool = False) -> float | None:
        proven = super().maturity_for(cube_mpa, needs_b0=needs_b0)
        if self.tested is None or needs_b0 or proven is None:
            return proven
        usual = self._maturity_at_margin(cube_mpa, DEFAULT_MARGIN)
        if round(proven - self.tested.highest, 6) > 0:
            return usual
        return min(max(proven, self.tested.lowest), usual or float("inf"))
