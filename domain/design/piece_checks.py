"""Checks of the piece itself: its bending, and whether a slender one rolls over."""

from collections.abc import Iterator
from itertools import pairwise

from domain.anchors.load_rules import LoadRule
from domain.anchors.system import Finding, StrengthFloor
from domain.concrete import class_strength
from domain.design.hanging import Hang
from domain.elements.bending import Stress
from domain.elements.body import LINEAR_TYPES, Body
from domain.elements.face import total_mm
from domain.elements.stability import AGAINST_CRACKING, AGAINST_FAILURE, HangingBeam, is_stocky
from domain.handling import Stage

BENDING_SOURCE = "Betoniteollisuus 2014, 3.6.2; EN 1992-1-1, 3.1.6"
STABILITY_SOURCE = "Mast 1993; EN 1992-1-1, table 3.1"
SWEEP_SHARE = 1 / 500
PLACING_ERROR_MM = 20.0
"""The Finnish guide's wider placing tolerance (3.3)."""
BEYOND_ALL_MM = 1e6
"""Stands for the endless deflection of a beam that buckles under the slings' thrust."""


def within_class(least: StrengthFloor, concrete: str) -> Finding:
    formula, inputs = "required cube strength ≤ that of the class", {"class": concrete, "set by": least.why}
    return Finding(
        "Required strength",
        least.cube_mpa,
        class_strength(concrete).cube_mpa,
        "MPa",
        formula,
        inputs,
        "EN 206",
    )


def bending_finding(piece: Body, stress: Stress, load_kn: float, cube_mpa: float) -> Finding:
    formula = "M/W"
    inputs = {
        "F (kN)": load_kn,
        "at y" if stress.across else "at x": round(stress.at_mm),
        "M (kNm)": (stress.moment if stress.thrust else abs(stress.moment)) * load_kn / 1000,
        "W (cm³)": round(stress.modulus_mm3 / 1000),
    }
    if stress.thrust:
        formula += " + 2·H/A"
        inputs |= {"H (kN)": stress.thrust * load_kn, "A (cm²)": stress.area_mm2 / 100}
    if stress.strip_moment:
        formula += " + Ms/Ws"
        inputs |= {
            "Ms (kNm)": stress.strip_moment * load_kn / 1000,
            "Ws (cm³)": round(stress.strip_modulus_mm3 / 1000),
        }
    formula += " ≤ η1·0.7·0.30·fck^(2/3)/1.5" if piece.light else " ≤ 0.7·0.30·fck^(2/3)/1.5"
    inputs |= {"cube": cube_mpa, "fck": min(piece.cylinder_mpa(cube_mpa), 50.0)}
    tensile_mpa = piece.tensile_mpa(cube_mpa)
    return Finding(
        "Handling stress", stress.mpa * load_kn, tensile_mpa, "MPa", formula, inputs, BENDING_SOURCE
    )


def slender_width_mm(piece: Body) -> float | None:
    """The width to check a beam, column or pile with; None if it needs no check.

    It is the least in the middle half of the length, so that neither a corbel nor a pointed tip counts.
    """
    line = piece.line
    if line.type not in LINEAR_TYPES:
        return None
    low, high = line.length_mm / 4, 3 * line.length_mm / 4
    width_mm = line.width_mm
    if not piece.face.plain:
        down = piece.face.transposed
        for start, stop in pairwise(down.levels_mm):
            if start < high and stop > low:
                ends = (max(start, low) + 1e-3, min(stop, high) - 1e-3)
                width_mm = min(width_mm, *(max(total_mm(down.runs(x, x)), 1.0) for x in ends))
    return None if is_stocky(length=line.length_mm, width=width_mm, height=line.thickness_mm) else width_mm


def stability_findings(
    hang: Hang, width_mm: float, rule: LoadRule, stage: Stage, cube_mpa: float
) -> list[Finding]:
    """For the overhang and the bearing anchors that suit the beam least."""
    cases = [
        _findings(beam, tension_mpa, cube_mpa)
        for beam, tension_mpa in _beams(hang, width_mm, rule, stage, cube_mpa)
    ]
    return [max(alike, key=lambda found: found.utilisation) for alike in zip(*cases, strict=True)]


def _beams(
    hang: Hang, width_mm: float, rule: LoadRule, stage: Stage, cube_mpa: float
) -> Iterator[tuple[HangingBeam, float]]:
    """An order holds no prestress, so ftop is the greatest tension from own weight, on either face."""
    piece, load_kn = hang.piece, hang.load_kn(rule, stage)
    length_mm, height_mm = piece.line.length_mm, piece.line.thickness_mm
    for on in hang.supports:
        tension_mpa = hang.hanging_stress(stage, on).mpa * load_kn
        for overhang_mm in {min(on)[0], length_mm - max(on)[0]}:
            beam = HangingBeam(
                length=length_mm,
                overhang=min(overhang_mm, length_mm / 2),
                weight_per_length=1000 * piece.weight_kn / length_mm,
                elastic_modulus=piece.modulus_mpa(cube_mpa),
                weak_inertia=height_mm * width_mm**3 / 12,
                top_width=width_mm,
                roll_axis_height=height_mm / 2,
                sweep=SWEEP_SHARE * length_mm,
                placing_error=PLACING_ERROR_MM,
                # The moment that gives that tension, which is never less than the greatest in the beam.
                moment=tension_mpa * width_mm * height_mm**2 / 6 * piece.weight_kn / load_kn,
                tension_left=piece.cracking_mpa(cube_mpa) - tension_mpa,
                impact=load_kn / piece.weight_kn,
                thrust=1000 * load_kn * hang.slings(stage).along / 2,
            )
            yield beam, tension_mpa


def _findings(beam: HangingBeam, tension_mpa: float, cube_mpa: float) -> tuple[Finding, ...]:
    z0, ei = min(beam.deflection, BEYOND_ALL_MM), min(beam.eccentricity, BEYOND_ALL_MM)
    shared = {"yr": beam.roll_height, "z0": z0, "ei": ei}
    geometry = {
        "cube": cube_mpa,
        "L": beam.length,
        "a": beam.overhang,
        "w (kN/m)": beam.weight_per_length,
        "E": round(beam.elastic_modulus),
        "Iy (cm⁴)": round(beam.weak_inertia / 1e4),
        "ψ": beam.impact,
        "H (kN)": beam.thrust / 1000,
    }
    cracking = {
        "b": beam.top_width,
        "fctm": beam.tension_left + tension_mpa,
        "σ": tension_mpa,
        "M (kNm)": beam.moment * beam.impact / 1e6,
        "θ (mrad)": 1000 * beam.cracking_tilt_rad,
    }
    return (
        Finding(
            "Stability, roll axis",
            min(beam.least_roll_height, BEYOND_ALL_MM),
            beam.roll_height,
            "mm",
            "z0 + ei/0.4 ≤ yr; z0 = m·ψ·w·(l⁵/10 − a²·l³ + 3·a⁴·l + 6·a⁵/5)/(12·E·Iy·L); "
            "ei = m·(|(l/L)² − 1/3|·L/500 + 20); m = 1/(1 − H·l²/(π²·E·Iy)); l = L − 2·a; "
            "E = 22000·((fck + 8)/10)^0.3",
            shared | geometry,
            STABILITY_SOURCE,
        ),
        Finding(
            "Stability against cracking",
            AGAINST_CRACKING,
            beam.cracking_factor,
            "",
            "1.0 ≤ yr·θ/(z0·θ + ei); θ = min((fctm − σ)·Iy/(b/2)/M, 0.4); M = σ·b·h²/6",
            shared | cracking,
            STABILITY_SOURCE,
        ),
        Finding(
            "Stability against rolling over",
            AGAINST_FAILURE,
            max(beam.failure_factor, beam.cracking_factor),
            "",
            "1.5 ≤ yr·θ/(z0·(1 + 2.5·θ)·θ + ei), or the factor against cracking if greater; "
            "θ = min(√(ei/(2.5·z0)), 0.4)",
            shared,
            STABILITY_SOURCE,
        ),
    )
