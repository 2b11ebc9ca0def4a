"""What a margin means in hours, and what would shorten them. Advice only: no lift rests on it."""

from domain.curing.margin import (
    ENOUGH_TESTS,
    FEWEST_TESTS,
    MOST_TESTS,
    Proof,
    bound,
    mean_and_scatter,
    with_margin,
)
from domain.curing.mix import LEAST_MARGIN, Mix
from domain.model import Model

WORTH_TELLING_H = 0.1


class Prospect(Model):
    """What further tests would gain, if they lay around the curve as those so far do."""

    more_tests: int
    hours_earlier: float
    needs_lower_limit: bool
    """The mix's own margin stands in the way, and an engineer would have to lower it."""


def prospect(mix: Mix, proof: Proof, least_margin: float, cube_mpa: float) -> Prospect | None:
    """The nearest step that gains time: the tests so far, then ten, then thirty."""
    count = len(proof.counted)
    now_h = with_margin(mix, proof, least_margin).hours_to_reach(cube_mpa)
    if count < FEWEST_TESTS or now_h is None or proof.ground not in ("few_tests", "low_tests", "tests"):
        return None
    mean, scatter = mean_and_scatter([result.ratio for result in proof.counted])
    for total in (total for total in (count, ENOUGH_TESTS, MOST_TESTS) if total >= count):
        hoped = proof._replace(share=bound(total, mean, scatter))
        for limit in (least_margin, LEAST_MARGIN):
            then_h = with_margin(mix, hoped, limit).hours_to_reach(cube_mpa)
            if then_h is not None and now_h - then_h >= WORTH_TELLING_H:
                return Prospect(
                    more_tests=total - count,
                    hours_earlier=now_h - then_h,
                    needs_lower_limit=limit < least_margin,
                )
    return None


def early_warning(proof: Proof) -> float | None:
    """The wider margin that fewer than ten tests point to. The rule does not see their scatter yet."""
    if not FEWEST_TESTS <= len(proof.counted) < ENOUGH_TESTS:
        return None
    share = bound(ENOUGH_TESTS, *mean_and_scatter([result.ratio for result in proof.counted]))
    return 1 - share if share < proof.share else None


def first_point_sets_release(mix: Mix, cube_mpa: float) -> bool:
    """The first result is already more than enough, so the concrete was strong enough some time before."""
    return mix.safe_cube_mpa(mix.points[0].maturity) > cube_mpa
