"""When the plant's other records speak against a test. Each rule gives its finding, or None."""

from collections.abc import Sequence
from datetime import timedelta
from math import sqrt

from domain.doubts.laboratory import MOST_TIMES, YOUNG_H
from domain.doubts.wording import hours

FEWEST_EARLIER = 5


def above_earlier_tests(cube_mpa: float, age_h: float, earlier: Sequence[tuple[float, float]]) -> str | None:
    """For a mix with no curve. `earlier` are its believed tests, each as age in hours and cube strength.

    Young concrete is taken to gain in step with its age, and to have had what the root of its age gives.
    """
    young = [(age_h / then_h, mpa) for then_h, mpa in earlier if 0 < then_h < YOUNG_H]
    if age_h >= YOUNG_H or len(young) < FEWEST_EARLIER:
        return None
    most_mpa = max(mpa * max(older, sqrt(older)) for older, mpa in young)
    if cube_mpa > MOST_TIMES * most_mpa:
        return f"the mix's earlier tests give about {most_mpa:.1f} MPa at most after {age_h:.0f} h"
    return None


def may_be_younger(pour: str, source: str, entered_later: timedelta, grace: timedelta) -> str | None:
    """`pour` shares specimens that were made with `source`, so it is said to be the older of the two."""
    if entered_later > grace:
        return (
            f"pour {pour} was entered {hours(entered_later)} after pour {source}, "
            "so it may be younger than the specimens. Is its cast time right?"
        )
    return None
