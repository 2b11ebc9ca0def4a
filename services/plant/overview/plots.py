"""A pour's temperatures and strength over time, thinned for drawing."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby, pairwise

from pydantic import BaseModel, Field

from domain.curing.forecast import Waypoint
from domain.curing.log import Gap, find_gaps
from domain.curing.mix import Mix
from domain.curing.reading import from_ms, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS, Verdict
from domain.curing.tally import MICRO, Rules
from services.plant.core.tx import Tx
from services.plant.curing.earnings import Part, parts_of
from services.plant.curing.evidence import pour_and_probes
from services.plant.curing.tallies import (
    Saved,
    checkpoints_after,
    samples_of,
    tally_from,
    waypoint_of,
)
from services.plant.curing.withholding import withholding_of
from services.plant.mixes.calibrations import mix_and_rules
from services.plant.mixes.margins import mix_in_force
from services.plant.overview.pour_views import Need, pour_view
from services.plant.sensors.known import NO_END
from services.plant.sensors.views import MOST_SET_ASIDE, SetAsideView, set_aside_between
from services.store.tables.sensors import Probe

MOST_POINTS = 400
_READ_WHOLE = 3000
"""Beyond so many readings, an hour in which nothing happened is drawn from its checkpoint alone."""


class SensorPlot(BaseModel):
    id: str
    in_yard_air: bool
    discounted: bool
    celsius: list[tuple[datetime, float]]
    gaps: tuple[Gap, ...]
    set_aside: list[SetAsideView] = Field(description="The latest 200.")


class PourPlot(BaseModel):
    cast_at: datetime
    sensors: list[SensorPlot]
    safe_cube_mpa: list[tuple[datetime, float]] = Field(
        description="By the weakest sensor, without what is in doubt."
    )
    tests_cube_mpa: list[tuple[datetime, float]]
    doubted_cube_mpa: list[tuple[datetime, float]] = Field(
        description="What the sensors would give if the doubted entries were right. Empty if it is the same."
    )
    doubted_tests_cube_mpa: list[tuple[datetime, float]]
    needs: list[Need]


def pour_plot(tx: Tx, pour_id: str) -> PourPlot:
    view, (pour, probes) = pour_view(tx, pour_id), pour_and_probes(tx, pour_id)
    sensors, strength, as_entered = [], [], []
    if pour.calibration_id is not None:
        mix, (_, rules) = mix_in_force(tx, pour.calibration_id), mix_and_rules(tx, pour.calibration_id)
        withheld = withholding_of(tx, pour)
        courses: list[tuple[Probe, list[Waypoint]]] = []
        for probe in probes:
            plot, course = _sensor_plot(tx, probe, rules)
            sensors.append(plot)
            courses.append((probe, course))
        strength = as_entered = _strength(mix, courses)
        if withheld.doubts_calibration:
            strength = []
        elif withheld.stretches:
            trusted = [
                (probe, _trusted(course, parts_of(tx, probe, withheld.stretches_of(probe), rules)))
                for probe, course in courses
            ]
            strength = _strength(mix, trusted)

    def tests(*, in_doubt: bool) -> list[tuple[datetime, float]]:
        chosen = (test for test in view.tests if not test.voided_at and test.in_doubt == in_doubt)
        return sorted((test.tested_at, test.lowest_cube_mpa) for test in chosen)

    return PourPlot(
        cast_at=pour.cast_at,
        sensors=sensors,
        safe_cube_mpa=strength,
        tests_cube_mpa=tests(in_doubt=False),
        doubted_cube_mpa=[] if as_entered == strength else as_entered,
        doubted_tests_cube_mpa=tests(in_doubt=True),
        needs=view.needs,
    )


def _trusted(course: Sequence[Waypoint], parts: Sequence[Part]) -> list[Waypoint]:
    """With only the maturity that was earned in the parts. What a withheld stretch keeps was earned first."""
    spans, end = [], 0
    for part in parts:
        start = end if part.before is None else part.before.maturity_micro
        end = start + part.earned.maturity_micro
        spans.append((start / MICRO, end / MICRO))
    return [
        stage._replace(maturity=sum(max(0, min(stage.maturity, last) - first) for first, last in spans))
        for stage in course
    ]


def _sensor_plot(tx: Tx, probe: Probe, rules: Rules) -> tuple[SensorPlot, list[Waypoint]]:
    head = tally_from(probe.tally)
    saved = [*checkpoints_after(tx, probe.id, -1), (NO_END, head)]
    whole = head.totals.accepted <= _READ_WHOLE
    course: list[Waypoint] = []
    gaps: list[Gap] = []
    verdicts: list[Verdict] = []
    for in_detail, group in groupby(pairwise(saved), lambda hour: whole or _is_eventful(*hour)):
        hours = list(group)
        if not in_detail:
            course += [stage for _, (_, tally) in hours for stage in waypoint_of(tally)]
            continue
        (start_ms, first), (end_ms, _) = hours[0][0], hours[-1][1]
        tally, accepted = first.copy(), []
        for sample in samples_of(tx, probe, start_ms, end_ms):
            for judged, reason in tally.add(sample, rules):
                if reason:
                    verdicts.append((judged, reason))
                else:
                    accepted.append(judged)
                    course.append(Waypoint(*judged, tally.totals.maturity))
        gaps += find_gaps(first.filter.last[0] if first.filter.last else probe.start_ms, accepted)
    verdicts += head.add_all((), rules)
    set_aside = set_aside_between(tx, probe.sensor, probe.start_ms, probe.end_ms)
    set_aside += [SetAsideView.of(ms, repr(c), why) for (ms, c), why in verdicts[-MOST_SET_ASIDE:] if why]
    last_ms, until_ms = probe.accepted_ms or probe.start_ms, min(to_ms(tx.now), probe.end_ms)
    if until_ms - last_ms > LONGEST_INTERVAL_MS:
        gaps.append(Gap(start=from_ms(last_ms), end=from_ms(until_ms)))
    plot = SensorPlot(
        id=probe.sensor_id,
        in_yard_air=probe.in_yard_air,
        discounted=probe.discounted_at is not None,
        celsius=[(from_ms(stage.ms), stage.celsius) for stage in _thinned(course)],
        gaps=tuple(gaps),
        set_aside=sorted(set_aside, key=lambda reading: reading.time)[-MOST_SET_ASIDE:],
    )
    return plot, course


def _is_eventful(start: Saved, end: Saved) -> bool:
    before, after = start[1], end[1]
    if before.filter.last is None or after.filter.last is None:
        return True
    added = after.totals.minus(before.totals)
    has_gap = added.earning_ms != after.filter.last[0] - before.filter.last[0]
    return has_gap or any((added.spikes, added.higher_of_two, added.too_hot, added.freezing_young))


def _thinned(course: Sequence[Waypoint]) -> Sequence[Waypoint]:
    """The first, the last, and the coldest and hottest of each stretch of time, so that no peak is lost."""
    if len(course) <= MOST_POINTS:
        return course
    stretch_ms = (course[-1].ms - course[0].ms) // (MOST_POINTS // 2 - 1) + 1
    kept = {course[0], course[-1]}
    for _, stages in groupby(course, lambda stage: (stage.ms - course[0].ms) // stretch_ms):
        ordered = sorted(stages, key=lambda stage: stage.celsius)
        kept |= {ordered[0], ordered[-1]}
    return sorted(kept)


def _maturities(course: Sequence[Waypoint], times: Sequence[int]) -> Iterator[float]:
    index, maturity = 0, 0.0
    for ms in times:
        while index < len(course) and course[index].ms <= ms:
            index, maturity = index + 1, course[index].maturity
        yield maturity


def _strength(mix: Mix, courses: Sequence[tuple[Probe, list[Waypoint]]]) -> list[tuple[datetime, float]]:
    counted = [course for probe, course in courses if not probe.in_yard_air and probe.discounted_at is None]
    air = next((course for probe, course in courses if probe.in_yard_air), [])
    if not counted or not all(counted):
        return []
    every = sorted({stage.ms for course in (*counted, air) for stage in course})
    times = every[:: -(len(every) // MOST_POINTS + 1)][::-1]
    weakest = map(min, zip(*(_maturities(course, times) for course in counted), strict=True))
    return [
        (from_ms(ms), round(mix.safe_cube_mpa(own + added), 2))
        for ms, own, added in zip(times, weakest, _maturities(air, times), strict=True)
    ]
