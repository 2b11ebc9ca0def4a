"""What a passing design warns of, and what it advises."""

from collections.abc import Iterator

from domain.anchors.system import Finding
from domain.design.result import StageDesign
from domain.design.search import Search
from domain.design.shortfall import lacks
from domain.design.trial import Trial
from domain.elements.balance import TOLERANCE_MM
from domain.elements.edge import Edge
from domain.handling import DURING, Stage
from domain.rounding import rounded_down, rounded_up


def warnings(
    search: Search, trial: Trial, stages: dict[Stage, StageDesign], bending: dict[Stage, Finding]
) -> Iterator[str]:
    piece, anchor = trial.brief.piece, trial.fitting.anchor
    for stage, stress in bending.items():
        if not stress.passed:
            yield _cracking(trial, stage, stress)
        if not stages[stage].devices:
            yield f"No lifting device in the catalogue suits {stage}. Add one before the piece is cast."
    if trial.fitting.needs_b0 and (piece.light or piece.line.concrete_kind == "fine_b"):
        yield (
            "Rb and Rbt are those of heavy concrete. Check them for this concrete in table 13 of "
            "SNiP 2.03.01, and raise min_cube_mpa if they are lower."
        )
    if not piece.solid:
        yield "The handling stress is that of the anchor zone. Flanges and outer leaves are not checked."
    yield from _of_rigging(trial)
    if search.short_of_stock(trial):
        yield f"Only {anchor.stock} of {anchor.article} are in stock, too few for this line."
    yield from map(lacks, search.held_up())


def _cracking(trial: Trial, stage: Stage, found: Finding) -> str:
    stress, load_kn = trial.stress(stage)
    fctm_mpa = trial.brief.piece.cracking_mpa(trial.stages[stage].cube_mpa)
    will = found.demand > fctm_mpa
    limit = (
        f"fctm is {rounded_down(fctm_mpa, 2):.2f}"
        if will
        else f"fctd is {rounded_down(found.capacity, 2):.2f}"
    )
    whole_knm, strip_knm = (
        rounded_up(moment * load_kn / 1000) for moment in (stress.moment_on_bars, stress.strip_moment)
    )
    moments = f"{whole_knm:g} kNm at {'y' if stress.across else 'x'} = {stress.at_mm:.0f} mm"
    if strip_knm:
        moments += f", and {strip_knm:g} kNm more where an anchor spans an opening"
    return (
        f"The piece {'will' if will else 'may'} crack {DURING[stage]}: its handling stress is "
        f"{rounded_up(found.demand, 2):.2f} MPa and {limit} MPa. Its reinforcement must carry {moments}, "
        "before any load factor."
    )


def _of_rigging(trial: Trial) -> Iterator[str]:
    brief, hang = trial.brief, trial.hang
    if hang.balance.off_slings_mm > TOLERANCE_MM:
        yield (
            "The anchors are not symmetrical or not level. Use a spreader, with the hook over the "
            "centre of gravity."
        )
    if hang.balance.in_line and brief.piece.rocks_on_one_row:
        yield "The anchors lie in one line, so this wide piece can rock. Steady it, or use four anchors."
    angle_deg = brief.task.detailing.angle_deg
    if isinstance(edge := hang.surface, Edge) and any(
        edge.is_in_the_way(at, angle_deg) for at in hang.positions
    ):
        yield f"At {angle_deg:g}° a sling would bear on the concrete beside its anchor. Keep it clear."
    if trial.in_two_rows_of_wall and any(
        trial.share(trial.system.rule, stage).sideways_deg for stage in trial.stages
    ):
        yield "The slings pull the anchors sideways. Set the lateral pull bars against that pull."
    if brief.piece.pick:
        yield "Set the lateral pull bar of the pitching anchor against the pull of pitching."
    elif brief.end:
        yield "Turn the piece in the air, with a sheave between the two end anchors. Never turn it on one."


def advice(trial: Trial) -> Iterator[str]:
    """Later stages at which the same anchors were tried on plain slings, and pass."""
    brief = trial.brief
    if trial.rigging != "equalised" or brief.way.cross_spreader or not all(brief.piece.angles_deg.values()):
        return
    plain = Trial(brief, trial.fitting, trial.layout, "slings")
    for stage in ("yard", "site"):
        solved = plain.solve_stage(stage)
        if (
            solved
            and plain.fits()
            and (plain.bending(stage, solved.cube_mpa).passed or _no_worse(plain, trial, stage))
        ):
            need = plain.device_need(stage)
            yield (
                f"Plain slings would also do {DURING[stage]}, from {solved.cube_mpa:g} MPa cube and with "
                f"devices for {need.axial_kn:g} kN each. The gate still asks for this design's rigging."
            )


def _no_worse(plain: Trial, chosen: Trial, stage: Stage) -> bool:
    return plain.stress(stage)[0].mpa <= chosen.stress(stage)[0].mpa + 1e-12
