"""Whether specimens came out weaker than the curve said they were safe to be."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from domain.curing.mix import DEFAULT_MARGIN, Mix, SpecimenBasis
from domain.strength import Strength


class Contradiction(NamedTuple):
    """Both strengths are of cubes."""

    found_mpa: float
    safe_mpa: float
    flags_mix: bool


def contradiction(
    results_mpa: Sequence[float], basis: SpecimenBasis, mix: Mix, maturity: float
) -> Contradiction | None:
    """`mix` has the margin as it stood before the test.

    Single specimens scatter more than means do, so the lowest is never held to less than the usual margin.
    """
    lowest_mpa, mean_mpa = (Strength(mpa, basis).cube_mpa for mpa in (min(results_mpa), fmean(results_mpa)))
    floor_mpa = Strength(mix.curve_mpa(maturity) * (1 - max(mix.margin, DEFAULT_MARGIN)), mix.basis).cube_mpa
    if lowest_mpa < round(floor_mpa, 9):
        return Contradiction(lowest_mpa, floor_mpa, flags_mix=True)
    if mean_mpa < round(safe_mpa := mix.safe_cube_mpa(maturity), 9):
        return Contradiction(mean_mpa, safe_mpa, flags_mix=False)
    return None
