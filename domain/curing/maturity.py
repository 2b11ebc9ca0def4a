"""The six maturity functions: how fast concrete ages at a temperature, in maturity per hour."""

from math import exp, log, pow
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from domain.model import Model, Number

EQUIVALENT_AGE = "h at 20 °C"
DEGREE_HOURS = "°C·h"


def _arrhenius(celsius: float, q_kelvin: float) -> float:
    return exp(-q_kelvin * (1 / (celsius + 273.15) - 1 / 293.15))


class NurseSaul(Model):
    """Degrees above a datum (the temperature-time factor of ASTM C1074)."""

    unit: ClassVar[str] = DEGREE_HOURS
    function: Literal["nurse_saul"] = "nurse_saul"
    datum_celsius: Annotated[Number, Field(ge=-30, le=20)]

    def rate(self, celsius: float) -> float:
        return max(0.0, celsius - self.datum_celsius)


class Arrhenius(Model):
    """Equivalent age (ASTM C1074). Q is the activation energy over the gas constant."""

    unit: ClassVar[str] = EQUIVALENT_AGE
    function: Literal["arrhenius"] = "arrhenius"
    q_kelvin: Annotated[Number, Field(ge=1000, le=12000)]

    def rate(self, celsius: float) -> float:
        return _arrhenius(celsius, self.q_kelvin)


class FreieslebenHansen(Model):
    """Equivalent age with an activation energy that rises below 20 °C (Freiesleben Hansen and Pedersen)."""

    unit: ClassVar[str] = EQUIVALENT_AGE
    function: Literal["freiesleben_hansen"] = "freiesleben_hansen"

    def rate(self, celsius: float) -> float:
        joules_per_mole = 33500 + 1470 * max(0.0, 20 - celsius)
        return _arrhenius(celsius, joules_per_mole / 8.314)


class En1992(Model):
    """Temperature-adjusted age (EN 1992-1-1:2004, equation B.10)."""

    unit: ClassVar[str] = EQUIVALENT_AGE
    function: Literal["en1992"] = "en1992"

    def rate(self, celsius: float) -> float:
        return exp(13.65 - 4000 / (273 + celsius))


class Sadgrove(Model):
    """Equivalent age as a parabola (Weaver and Sadgrove)."""

    unit: ClassVar[str] = EQUIVALENT_AGE
    function: Literal["sadgrove"] = "sadgrove"

    def rate(self, celsius: float) -> float:
        return (max(0.0, celsius + 16) / 36) ** 2


class Nen5970(Model):
    """Weighted maturity (NEN 5970). The C value is the cement's sensitivity to temperature."""

    unit: ClassVar[str] = DEGREE_HOURS
    function: Literal["nen5970"] = "nen5970"
    c_value: Annotated[Number, Field(ge=1.01, le=2.5)]

    def rate(self, celsius: float) -> float:
        c = self.c_value
        return max(0.0, 10 * (pow(c, 0.1 * celsius - 1.245) - pow(c, -2.245)) / log(c))


MaturityFunction = Annotated[
    NurseSaul | Arrhenius | FreieslebenHansen | En1992 | Sadgrove | Nen5970,
    Field(discriminator="function"),
]
