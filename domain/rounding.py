"""What a piece has is rounded down and what it needs up, so that too little never reads as enough."""

from math import ceil, floor

_NOISE = 5e-10
"""A float's last digits, which must not tip it over a step."""


def rounded_up(value: float, digits: int = 1) -> float:
    return ceil((value - _NOISE) * 10.0**digits) / 10.0**digits


def rounded_down(value: float, digits: int = 1) -> float:
    return floor((value + _NOISE) * 10.0**digits) / 10.0**digits


def rounded_apart(demand: float, capacity: float, digits: int, *, passed: bool) -> tuple[float, float]:
    """A check's two sides. Rounding never makes one that passes look as if it failed."""
    steps = 10.0**digits
    demand, capacity = ceil((demand - _NOISE) * steps) / steps, floor((capacity + _NOISE) * steps) / steps
    return demand, demand if passed and demand > capacity else capacity
