"""The simulated mix, and how warm it gets."""

import math
from collections.abc import Iterator
from datetime import timedelta

from domain.curing.mix import Mix

MIX = Mix.model_validate(
    {
        "id": "C35-rapid (simulated)",
        "maturity": {"function": "freiesleben_hansen"},
        "basis": "cube",
        "cured_at_celsius": 25,
        "points": [
            {"maturity": maturity, "mpa": mpa}
            for maturity, mpa in ((8, 3), (14, 10), (24, 20), (48, 31), (72, 36), (168, 44), (672, 52))
        ],
    }
)
HALL_CELSIUS = 18.0
LOG_STEP = timedelta(minutes=5)


def celsius(sensor: str, age: timedelta) -> float:
    """The heat of hydration peaks at twelve hours. An even-numbered sensor sits in a cooler corner."""
    peak_k = 17 if sensor.endswith(tuple("02468")) else 22
    x = age / timedelta(hours=12)
    return round(HALL_CELSIUS + peak_k * (x * math.exp(1 - x)) ** 2, 2)


def log_until(sensor: str, age: timedelta) -> Iterator[tuple[timedelta, float]]:
    for step in range(age // LOG_STEP + 1):
        yield step * LOG_STEP, celsius(sensor, step * LOG_STEP)


def age_at(cube_mpa: float) -> timedelta:
    """How old a pour is when its cooler sensor shows this safe strength."""
    wanted, maturity, age = MIX.maturity_for(cube_mpa) or 0, 0.0, timedelta()
    while True:
        mean_celsius = (celsius("0", age) + celsius("0", age + LOG_STEP)) / 2
        gain = MIX.maturity.rate(mean_celsius) * (LOG_STEP / timedelta(hours=1))
        if maturity + gain >= wanted:
            return age + LOG_STEP * (wanted - maturity) / gain
        maturity, age = maturity + gain, age + LOG_STEP
