"""What a piece has is rounded down and what it needs up, so that too little never reads as enough."""

from math import ceil, floor


def rounded_up(value: float, digits: int = 1) -> float:
    # A float's last digits are noise, which must not tip it over a step.
    return ceil(round(value * 10.0**digits, 9 - digits)) / 10.0**digits


def rounded_down(value: float, digits: int = 1) -> float:
    return floor(round(value * 10.0**digits, 9 - digits)) / 10.0**digits


def rounded_apart(demand: float, capacity: float, digits: int, *, passed: bool) -> tuple[float, float]:
    """A check's two sides. Rounding never makes one that passes look as if it failed."""
    demand, capacity = rounded_up(demand, digits), rounded_down(capacity, digits)
    return demand, max(capacity, demand) if passed else capacity
