"""A mix's margin in force: the tests behind it, why it is what it is, and what it means in hours."""

from collections import Counter
from datetime import datetime
from math import ceil
from statistics import fmean

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.curing.margin import ENOUGH_TESTS, FEWEST_TESTS, LAST_TESTS, RECENT, Ground, mean_and_scatter
from domain.curing.margin_advice import Prospect, early_warning, first_point_sets_release, prospect
from domain.curing.mix import DEFAULT_MARGIN, MaturityRange, MixInForce
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import pours_on, versions_of
from services.plant.mixes.margins import Margin, margin_of
from services.plant.orders.designs import stored_design
from services.store.tables.curing import Calibration, Pour
from services.store.tables.orders import Piece

MOST_SHOWN = 100
COMMON_CUBE_MPA = 15.0
"""For a mix that has no pieces yet."""
_LATEST_PIECES = 50


class RecordedTest(BaseModel):
    tested_at: datetime
    pour: str | None = Field(description="Null for a verification.")
    maturity: float
    mean_mpa: float
    ratio: float = Field(description="The mean divided by the curve.")
    counts: bool = Field(description="False for one that can only widen the margin, or a day's third set.")


class SafePoint(BaseModel):
    maturity: float
    safe_mpa: float


class MarginView(BaseModel):
    ground: Ground
    why: str
    tests_counted: int
    tested: MaturityRange | None = Field(description="Where a margin under 0.20 holds.")
    usual_cube_mpa: float = Field(description="What the mix's latest pieces most often need to be demoulded.")
    hours_to_usual: float | None = Field(description="At the temperature of the calibration's specimens.")
    hours_without_margin: float | None
    first_point_sets_release: bool
    prospect: Prospect | None
    advised_margin: float | None = Field(description="A wider one, while few tests scatter widely.")
    safe_line: list[SafePoint]
    tests: list[RecordedTest] = Field(description=f"The latest {MOST_SHOWN}, oldest first.")


def margin_view(tx: Tx, calibration: Calibration) -> MarginView:
    margin, mpa = margin_of(tx, calibration), _usual_cube_mpa(tx, calibration.mix_id)
    mix, proof = margin.mix, margin.proof
    return MarginView(
        ground=proof.ground,
        why=_why(margin),
        tests_counted=len(proof.counted),
        tested=mix.tested,
        usual_cube_mpa=mpa,
        hours_to_usual=mix.hours_to_reach(mpa),
        hours_without_margin=mix.model_copy(update={"margin": 0.0, "tested": None}).hours_to_reach(mpa),
        first_point_sets_release=first_point_sets_release(mix, mpa),
        prospect=prospect(mix, proof, margin.least, mpa),
        advised_margin=advised if (advised := early_warning(proof) or 0) > mix.margin else None,
        safe_line=_safe_line(mix),
        tests=[
            RecordedTest(
                tested_at=result.tested_at,
                pour=entry.pour_id,
                maturity=result.maturity,
                mean_mpa=result.ratio * mix.curve_mpa(result.maturity),
                ratio=result.ratio,
                counts=result in proof.counted,
            )
            for entry, result in sorted(margin.tests, key=lambda pair: pair[1])[-MOST_SHOWN:]
        ],
    )


def _why(margin: Margin) -> str:
    proof, ratios = margin.proof, [result.ratio for result in margin.proof.counted]
    count, proven = len(ratios), ceil(round(1000 * (1 - proof.share), 6)) / 10
    tests = f"{count or 'No'} {'tests count' if count > 1 else 'test counts'}"
    if count >= FEWEST_TESTS:
        mean, scatter = 100 * fmean(ratios), 100 * mean_and_scatter(ratios)[1]
        tests += f". They lie at {mean:.0f} % of the curve, and scatter by {scatter:.0f} %"
    ground = {
        "few_tests": f"The usual margin holds until there are {ENOUGH_TESTS} within {RECENT.days} days.",
        "low_tests": "They lie below the curve, so the margin is wider than usual.",
        "tests": f"With a margin of {proven:g} %, 99 such tests in 100 lie above the safe strength.",
        "flagged": "The mix is flagged, so the usual margin holds.",
        "recent_low_test": f"One of the last {LAST_TESTS} was below the safe strength, so 20 % holds.",
        "earlier_tests": "Older tests, or tests of an earlier curve, call for a wider margin than usual.",
    }[proof.ground]
    if margin.least > round(1 - proof.share, 9):
        ground += f" The engineer allows no less than {100 * margin.least:g} %."
    return f"{tests}. {ground}"


def _safe_line(mix: MixInForce) -> list[SafePoint]:
    """The corners of the safe strength, on the mix's basis."""
    corners = {point.maturity for point in mix.points}
    if tested := mix.tested:
        usual = mix.model_copy(update={"margin": DEFAULT_MARGIN, "tested": None})
        meets = usual.maturity_for(mix.safe_cube_mpa(tested.highest)) or tested.highest
        corners |= {max(tested.lowest * 0.999, min(corners)), tested.lowest, tested.highest, meets}
    return [SafePoint(maturity=maturity, safe_mpa=mix.safe_mpa(maturity)) for maturity in sorted(corners)]


def _usual_cube_mpa(tx: Tx, mix_id: str) -> float:
    latest = pours_on(versions_of(tx, mix_id)).order_by(col(Pour.cast_at).desc()).limit(_LATEST_PIECES)
    pieces = select(Piece.design_id).where(col(Piece.pour_id).in_(latest)).order_by(col(Piece.number).desc())
    needs: Counter[float] = Counter()
    for design_id, count in Counter(tx.db.exec(pieces.limit(_LATEST_PIECES))).items():
        if design_id and (stage := stored_design(tx, design_id).stages.get("demould")):
            needs[stage.required_cube_mpa] += count
    return needs.most_common(1)[0][0] if needs else COMMON_CUBE_MPA
