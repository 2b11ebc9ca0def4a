"""Writing up the trial that was chosen."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from domain.anchors.catalogue import Catalogue
from domain.anchors.system import Finding, StrengthFloor
from domain.checks import Check
from domain.design.cautions import advice, warnings
from domain.design.piece_checks import within_class
from domain.design.result import Alternative, Anchorage, Design, StageDesign
from domain.design.search import Search
from domain.design.trial import Trial
from domain.handling import Stage
from domain.rounding import rounded_apart

BEST_ALTERNATIVES, CHEAPER_ALTERNATIVES = 4, 3


def designed(blank: Design, search: Search, passed: Sequence[Trial], catalogue: Catalogue) -> Design:
    trial = passed[0]
    fitting = trial.fitting
    reinforcement = tuple(fitting.reinforcement())
    bending = {stage: trial.bending(stage, solved.cube_mpa) for stage, solved in trial.stages.items()}
    stages = {stage: _stage(trial, stage, bending[stage], catalogue) for stage in trial.stages}
    anchor = Anchorage(
        system=fitting.anchor.system,
        article=fitting.anchor.article,
        count=len(trial.layout.positions),
        positions_mm=trial.layout.positions,
        face="top_edge" if trial.brief.piece.upright else "top_face",
        length_mm=fitting.length_mm,
        turning_positions_mm=trial.layout.turning,
        diameter_mm=fitting.diameter_mm,
        embedment_mm=fitting.embedment_mm,
        detailing=trial.brief.task.detailing,
        cast_with=tuple(map(str, reinforcement) if search.cast_with is None else search.cast_with),
        source=fitting.rating.source,
        pitched_by=trial.brief.way.pick,
        cross_spreader=trial.brief.way.cross_spreader,
    )
    return blank.model_copy(
        update={
            "status": "designed",
            "rigging": trial.rigging,
            "anchor": anchor,
            "load_class_kn": round(fitting.anchor.load_class_kn, 1),
            "cost": _cost(trial),
            "stages": stages,
            "checks": tuple(_checks(trial, bending)),
            "reinforcement": reinforcement,
            "alternatives": tuple(
                map(_alternative, [*_others(passed), *filter(None, [search.sooner_than(trial)])])
            ),
            "warnings": (*blank.warnings, *fitting.warnings(), *warnings(search, trial, stages, bending)),
            "advice": tuple(advice(trial)),
        }
    )


def _stage(trial: Trial, stage: Stage, bending: Finding, catalogue: Catalogue) -> StageDesign:
    brief, rule, solved = trial.brief, trial.system.rule, trial.stages[stage]
    piece = brief.piece
    pulls = trial.pulls(rule, stage)
    names = {pull.name for pull in pulls}
    loads = [found for found in solved.findings if found.name in names]
    load = loads[0] if len(loads) == 1 else max(loads, key=lambda found: round(found.utilisation, 9))
    need, pitching = trial.device_need(stage), stage == "turn" and piece.pick
    anchors = 1 if pitching else trial.layout.anchors if stage == "turn" else len(trial.layout.positions)
    load_kn, capacity_kn = rounded_apart(load.demand, load.capacity, 2, passed=True)
    return StageDesign(
        load_kn=load_kn,
        capacity_kn=capacity_kn,
        required_cube_mpa=solved.cube_mpa,
        governed_by=solved.governed_by,
        needs_b0=trial.fitting.needs_b0,
        sling_angle_deg=piece.angles_deg[stage],
        equipment=piece.equipment[stage],
        equipment_allowed=rule.no_rougher_than(piece.equipment[stage]),
        tilting_table=stage == "demould" and piece.upright and piece.line.tilting_table,
        device_count=anchors,
        device_need=need,
        devices=catalogue.devices_for(need),
        rigging="slings" if pitching else None,
        hook_kn=piece.hook_kn(stage),
        handling_stress_mpa=round(bending.demand, 3),
        tensile_strength_mpa=round(bending.capacity, 3),
    )


def _checks(trial: Trial, bending: dict[Stage, Finding]) -> Iterator[Check]:
    """A handling stress that is too high, in a piece that may crack, fails only as advice."""
    for finding in trial.layout_findings():
        yield finding.as_check()
    for stage, solved in trial.stages.items():
        for finding in solved.findings:
            yield finding.as_check(stage)
        if not trial.must_not_crack:
            yield bending[stage].as_check(stage, advisory=True)
        yield _strength_check(stage, solved.cube_mpa, solved.governed_by, trial.brief.piece.line.concrete)


@lru_cache(maxsize=1024)
def _strength_check(stage: Stage, cube_mpa: float, why: str, concrete: str) -> Check:
    return within_class(StrengthFloor(cube_mpa, why), concrete).as_check(stage)


def _others(passed: Sequence[Trial]) -> list[Trial]:
    """The best of each other system, then the next best, then those that trade hours for a lower cost."""
    chosen, *rest = passed
    if len(rest) <= BEST_ALTERNATIVES:
        return rest
    firsts = {trial.fitting.anchor.system: trial for trial in reversed(passed)}.values()
    cheaper = sorted(
        (
            trial
            for trial in rest
            if trial.fitting.anchor.preference[:2] < chosen.fitting.anchor.preference[:2]
        ),
        key=lambda trial: trial.fitting.anchor.preference,
    )
    listed = {*firsts, *rest[:BEST_ALTERNATIVES], *cheaper[:CHEAPER_ALTERNATIVES]}
    return [trial for trial in rest if trial in listed]


def _cost(trial: Trial) -> float | None:
    price = trial.fitting.anchor.price
    return None if price is None else round(price * trial.layout.anchors, 2)


_shared_alternative = lru_cache(maxsize=1024)(Alternative)


def _alternative(trial: Trial) -> Alternative:
    anchor = trial.fitting.anchor
    return _shared_alternative(
        system=anchor.system,
        article=anchor.article,
        count=len(trial.layout.positions),
        rigging=trial.rigging,
        required_cube_mpa=trial.stages["demould"].cube_mpa,
        needs_b0=trial.fitting.needs_b0,
        load_class_kn=round(anchor.load_class_kn, 1),
        cost=_cost(trial),
    )
