"""The share of a curve that a plant's own tests prove.

Each test is divided by the curve, and the share is set so that 99 tests in 100 lie above it. That is the
prediction bound of EN 1990, Annex D, at 1 % in place of 5 %. The other constants are our own judgement.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, tzinfo
from itertools import groupby
from math import exp, fsum, inf, log, sqrt
from typing import Literal, NamedTuple

from domain.curing.mix import DEFAULT_MARGIN, LEAST_MARGIN, MaturityRange, Mix, MixInForce
from domain.times import is_behind

USUAL_SHARE, MOST_SHARE = 1 - DEFAULT_MARGIN, 1 - LEAST_MARGIN
WIDEST_MARGIN = 0.99
FEWEST_TESTS, ENOUGH_TESTS, MOST_TESTS = 3, 10, 30
LAST_TESTS = 5
MOST_SETS_A_DAY = 2
LEAST_SCATTER = 0.04
RECENT = timedelta(days=90)
OLDEST_SPECIMENS_H = 72
"""At 20 °C. Older specimens say little about stripping."""

_K = (
    2.959, 2.887, 2.829, 2.782, 2.743, 2.711, 2.683, 2.658, 2.637, 2.619, 2.602,
    2.587, 2.574, 2.562, 2.551, 2.542, 2.532, 2.524, 2.516, 2.509, 2.503,
)  # fmt: skip
"""t(0.99, n − 1) · √(1 + 1/n), for 10 to 30 tests."""

Ground = Literal["few_tests", "low_tests", "tests", "flagged", "recent_low_test", "earlier_tests"]


class Result(NamedTuple):
    """One set of specimens, divided by a curve."""

    tested_at: datetime
    maturity: float
    ratio: float
    of_this_curve: bool = True
    """A test made for another curve of the mix can only widen the margin."""
    in_doubt: bool = False
    """So can one that is in doubt."""


class Proof(NamedTuple):
    """The share of the curve that may be relied on, what set it, and the tests that count."""

    share: float
    ground: Ground
    counted: Sequence[Result]


def counting_range(mix: Mix) -> tuple[float, float]:
    """The maturities at which a test counts."""
    return mix.points[0].maturity, OLDEST_SPECIMENS_H * mix.maturity.rate(20)


def mean_and_scatter(ratios: Sequence[float]) -> tuple[float, float]:
    """The mean and the sample standard deviation of the logarithms of two ratios or more."""
    logs = [log(ratio) for ratio in ratios]
    mean = fsum(logs) / len(logs)
    return mean, sqrt(fsum((x - mean) ** 2 for x in logs) / (len(logs) - 1))


def bound(count: int, mean: float, scatter: float) -> float:
    """The share that so many tests prove, 30 at most."""
    if count < FEWEST_TESTS:
        return USUAL_SHARE
    if count < ENOUGH_TESTS:
        return USUAL_SHARE * exp(min(mean, 0))
    return min(MOST_SHARE, exp(mean - _K[count - ENOUGH_TESTS] * max(scatter, LEAST_SCATTER)))


def prove(results: Iterable[Result], now: datetime, zone: tzinfo, *, flagged: bool = False) -> Proof:
    """The lower of what the tests give with and without those in doubt, which any from the future is."""
    every = sorted(one._replace(in_doubt=one.in_doubt or is_behind(now, one.tested_at)) for one in results)
    believed = [result for result in every if not result.in_doubt]
    records = dict.fromkeys([tuple(believed), tuple(every)])
    return min((_prove(_daily(record, zone), now, flagged) for record in records), key=lambda one: one.share)


def with_margin(mix: Mix, proof: Proof, least_margin: float) -> MixInForce:
    """The curve with its margin in force. Less than the usual holds only where believed tests lie."""
    margin, tested = max(least_margin, min(round(1 - proof.share, 9), WIDEST_MARGIN)), None
    if not (maturities := [result.maturity for result in proof.counted if not result.in_doubt]):
        margin = max(margin, DEFAULT_MARGIN)
    if margin < DEFAULT_MARGIN:
        tested = MaturityRange(lowest=min(maturities), highest=max(maturities))
    return MixInForce.model_construct(**(dict(mix) | {"margin": margin, "tested": tested}))


def _daily(results: Sequence[Result], zone: tzinfo) -> list[Result]:
    """One day's sets share their materials, so only two count: the lowest, since bad news always counts."""
    days = groupby(results, lambda result: result.tested_at.astimezone(zone).date())
    return sorted(one for _, day in days for one in sorted(day, key=lambda one: one.ratio)[:MOST_SETS_A_DAY])


def _recent(results: Sequence[Result], now: datetime) -> list[Result]:
    return [result for result in results[-MOST_TESTS:] if now - result.tested_at <= RECENT]


def _share(results: Sequence[Result]) -> float:
    if len(results) < FEWEST_TESTS:
        return USUAL_SHARE
    if not all(0 < result.ratio < inf for result in results):
        return 0.0
    return bound(len(results), *mean_and_scatter([result.ratio for result in results]))


def _fell_short_lately(results: Sequence[Result]) -> bool:
    return any(
        results[index].ratio < _share(_recent(results[:index], results[index].tested_at))
        for index in range(len(results))[-LAST_TESTS:]
    )


def _prove(results: Sequence[Result], now: datetime, flagged: bool) -> Proof:
    own = [result for result in results if result.of_this_curve]
    counted = _recent(own, now)
    share = _share(counted)
    few: Ground = "low_tests" if share < USUAL_SHARE else "few_tests"
    if (of_any_age := _share(results[-MOST_TESTS:])) < min(share, USUAL_SHARE):
        return Proof(of_any_age, "earlier_tests", counted)
    if share > USUAL_SHARE and flagged:
        return Proof(USUAL_SHARE, "flagged", counted)
    if share > USUAL_SHARE and _fell_short_lately(own):
        return Proof(USUAL_SHARE, "recent_low_test", counted)
    return Proof(share, "tests" if len(counted) >= ENOUGH_TESTS else few, counted)
