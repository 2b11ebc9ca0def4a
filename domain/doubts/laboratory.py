"""When a test or a calibration is hardly possible. Each rule gives its finding, or None.

The thresholds are our own, set so that real results almost never reach them.
"""

from collections.abc import Sequence
from math import log, sqrt

from domain.concrete import class_strength
from domain.curing.calibration import Verification
from domain.curing.mix import Mix
from domain.doubts.doubt import Doubt
from domain.strength import Strength, interpolate

TEST, CALIBRATION = "test", "calibration"
VERIFICATION, VERIFICATION_VOID = "verification", "verification_void"

MOST_TIMES = 1.5
"""How far a result may lie above the curve, the class of young concrete, or another result."""
MOST_TIMES_THE_CLASS_LATER = 2.0
YOUNG_H = 48.0
SETTING_H, MOST_MPA_PER_H = 1.0, 5.0
RAPID_MPA, RAPID_H = 15.0, 8.0


def curve_cube_mpa(mix: Mix, maturity: float) -> float:
    """What the curve lets one expect, without the caution of its straight lines.

    Between results, strength follows the logarithm of maturity. Beyond the ends, its square root stands in.
    """
    on_curve = min(max(maturity, mix.points[0].maturity), mix.points[-1].maturity)
    mpa = interpolate([(log(at), mpa) for at, mpa in mix.curve], log(on_curve))
    return Strength(round(mpa * sqrt(maturity / on_curve), 9), mix.basis).cube_mpa


def above_curve(cube_mpa: float, mix: Mix, maturity: float) -> str | None:
    """`maturity` is the most that the specimens can have had."""
    expected_mpa = curve_cube_mpa(mix, maturity)
    if not cube_mpa <= MOST_TIMES * expected_mpa:
        return f"the curve of {mix.id} gives about {expected_mpa:.1f} MPa at most by then"
    return None


def too_early(cube_mpa: float, age_h: float) -> str | None:
    """Not even steam gives this."""
    if not cube_mpa <= MOST_MPA_PER_H * max(age_h - SETTING_H, 0):
        return f"the concrete was only {age_h:.1f} h old"
    return None


def above_class(cube_mpa: float, age_h: float, concrete: str) -> str | None:
    times = MOST_TIMES_THE_CLASS_LATER if age_h >= YOUNG_H else MOST_TIMES
    if not cube_mpa <= times * class_strength(concrete).cube_mpa:
        return f"that is over {times:g} times the strength of {concrete}, after {age_h:.0f} h"
    return None


def differ_widely(results_mpa: Sequence[float]) -> bool:
    """The lowest specimen has less than half the strength of the highest."""
    return min(results_mpa) < max(results_mpa) / 2


def uneven(results_mpa: Sequence[float]) -> str | None:
    if differ_widely(results_mpa):
        return (
            f"its specimens differ by more than half, from {min(results_mpa):g} to {max(results_mpa):g} MPa"
        )
    return None


def too_rapid(mix: Mix) -> str | None:
    """Days typed as hours do this, and so do hours typed as °C·h."""
    mpa = Strength(mix.curve_mpa(RAPID_H * mix.maturity.rate(20)), mix.basis).cube_mpa
    if mpa >= RAPID_MPA:
        return (
            f"it gives {mpa:.1f} MPa after {RAPID_H:g} h at 20 °C. "
            "Were days typed as hours, or hours as °C·h?"
        )
    return None


def too_steep(mix: Mix) -> str | None:
    """A press's kN typed as MPa does this, also where the curve begins too late to be too rapid."""
    rate = mix.maturity.rate(20)
    for maturity, mpa in mix.curve if rate else ():
        if mpa >= RAPID_MPA and too_early(mpa, maturity / rate):
            return f"it gives {mpa:g} MPa after {maturity / rate:.0f} h at 20 °C. Are the results in MPa?"
    return None


def falls_back(mix: Mix) -> str | None:
    """The curve would lower such a point only as far as the next, and so reach that strength too early."""
    lowered = dict(mix.curve)
    for point in mix.points:
        if point.mpa > MOST_TIMES * (lowered_mpa := lowered[point.maturity]):
            return f"it has {point.mpa:g} MPa, and later only {lowered_mpa:g}. Is a decimal mark missing?"
    return None


def above_earlier_curve(mix: Mix, earlier: Mix) -> str | None:
    """Compared by age at 20 °C, since the two may count maturity in different ways."""
    rate, earlier_rate = mix.maturity.rate(20), earlier.maturity.rate(20)
    for maturity, mpa in mix.curve if rate else ():
        cube_mpa = Strength(mpa, mix.basis).cube_mpa
        earlier_mpa = curve_cube_mpa(earlier, maturity / rate * earlier_rate)
        if cube_mpa > MOST_TIMES * earlier_mpa:
            return (
                f"it gives {cube_mpa:.1f} MPa after {maturity / rate:.0f} h at 20 °C, where the mix's "
                f"earlier curve gives {earlier_mpa:.1f}. Is it the right mix, and the right unit?"
            )
    return None


def calibration_doubt(mix: Mix, earlier: Mix | None) -> Doubt | None:
    """`earlier` is the mix's latest curve that is believed."""
    finding = too_rapid(mix) or falls_back(mix) or too_steep(mix)
    finding = finding or (above_earlier_curve(mix, earlier) if earlier else None)
    if not finding:
        return None
    return Doubt(
        CALIBRATION,
        f"The curve of {mix.id} is hard to believe: {finding}",
        "Sensors release nothing by this curve. Tests still count.",
        "Are the ages and strengths those of the laboratory's report?",
    )


def specimens_doubt(kind: str, entry: str, findings: Sequence[str]) -> Doubt:
    return Doubt(
        kind,
        f"{entry} is hard to believe: {'; '.join(findings)}.",
        "It releases nothing and lowers no margin. A low result still counts.",
        "Does the press's own record show these results, for this concrete and this time?",
    )


def void_doubt(kind: str, entry: str) -> Doubt:
    return Doubt(
        kind,
        f"{entry} was bad news, and has been voided.",
        "Any hold, flag or wider margin that it caused stays.",
        "Was the entry really wrong, and not the concrete?",
    )


def verification_findings(test: Verification, mix: Mix) -> list[str]:
    mean_mpa = Strength(test.mpa, mix.basis).cube_mpa
    return list(filter(None, [above_curve(mean_mpa, mix, test.maturity), uneven(test.results_mpa)]))
