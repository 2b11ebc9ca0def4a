"""The Russian design strengths of concrete, for a B0 between classes."""

from functools import lru_cache
from typing import NamedTuple

from domain.anchors.ratings import read_table
from domain.strength import interpolate

_ROWS = read_table("snip-strengths")
_RB, _RBT = ([(float(row["b_mpa"]), float(row[column])) for row in _ROWS] for column in ("rb_mpa", "rbt_mpa"))


class DesignStrengths(NamedTuple):
    rb_mpa: float
    rbt_mpa: float


@lru_cache(maxsize=2048)
def design_strengths(b0_mpa: float) -> DesignStrengths:
    return DesignStrengths(interpolate(_RB, b0_mpa), interpolate(_RBT, b0_mpa))
