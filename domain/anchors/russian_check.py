"""Jenka SRA and TF as embedded details by the Russian norms (Kolpakov 2011, chapter 6).

Forces are in kN, lengths in mm and strengths in MPa.
"""

from collections.abc import Iterator, Sequence
from math import acos, cos, hypot, inf, pi, radians, sin, sqrt, tan
from typing import NamedTuple

from domain.anchors.load_rules import Pull
from domain.anchors.snip import design_strengths
from domain.anchors.system import Finding
from domain.elements.room import Room

RS_MPA = 435.0
THESIS_RB_MPA = 14.2
"""The concrete for which the thesis lists φ."""
ANGLE_STEP_DEG = 5


class EmbeddedBar(NamedTuple):
    length_mm: float
    socket_mm: float
    bar_mm: float
    head_mm: float
    """0 for a straight bar."""
    phi: float
    """0 where the thesis has none."""

    @property
    def area_mm2(self) -> float:
        return pi * self.bar_mm**2 / 4

    @property
    def anchored_mm(self) -> float:
        """The socket does not anchor."""
        return self.length_mm - self.socket_mm


class Force(NamedTuple):
    normal_kn: float
    shear_kn: float


def steel_area_mm2(bar: EmbeddedBar, force: Force, rb_mpa: float) -> float:
    """Eq. 6.1 to 6.3. The thesis has no φ for weaker concrete, so all the shear is taken to hang on Rb."""
    normal, shear = force
    if shear:
        phi = bar.phi * min(rb_mpa / THESIS_RB_MPA, 1)
        shear /= phi * max(1 / sqrt(1 + 0.6 * normal / shear), 0.15)
    return 1.1 * hypot(normal, shear) * 1000 / RS_MPA


def anchorage_length_mm(bar: EmbeddedBar, force: Force, rb_mpa: float) -> float:
    """Eq. 6.4 and 6.6, with Rs reduced for a bar that is thicker than it need be."""
    stress_mpa = RS_MPA * min(sqrt(steel_area_mm2(bar, force, rb_mpa) / bar.area_mm2), 1)
    angle_factor = 0.3 * force.normal_kn / sum(force) + 0.7
    return angle_factor * (0.7 * stress_mpa / rb_mpa + 11) * bar.bar_mm


def cone_area_mm2(radius_mm: float, side_mm: float, end_mm: float) -> float:
    """The part of a circle that lies within `side_mm` and `end_mm` of its centre."""
    if hypot(side_mm, end_mm) <= radius_mm:
        return 4 * side_mm * end_mm
    area = pi * radius_mm**2
    for edge in (side_mm, end_mm):
        if edge < radius_mm:
            area -= 2 * (radius_mm**2 * acos(edge / radius_mm) - edge * sqrt(radius_mm**2 - edge**2))
    return area


def breakout_kn(bar: EmbeddedBar, rbt_mpa: float, side_mm: float = inf, end_mm: float = inf) -> float:
    """Eq. 6.10 under a head. Otherwise the least of eq. 6.8 over the cone's height: while the cone is whole
    that is where its slope is nil, and once an edge cuts it, at either end of the range."""
    if bar.head_mm:
        return 0.5 * cone_area_mm2(bar.length_mm + bar.head_mm / 2, side_mm, end_mm) * rbt_mpa / 1000
    bond_n_per_mm = RS_MPA * bar.area_mm2 / bar.length_mm
    heights = (min(bond_n_per_mm / (pi * rbt_mpa), side_mm, end_mm, bar.anchored_mm), bar.anchored_mm)
    return (
        min(
            0.5 * cone_area_mm2(height, side_mm, end_mm) * rbt_mpa
            + bond_n_per_mm * (bar.anchored_mm - height)
            for height in heights
        )
        / 1000
    )


def crushing_load_kn(bar: EmbeddedBar, force: Force, rb_mpa: float) -> float:
    """Eq. 6.13: a short bar passes shear on to its head. Appendix 5 divides by the anchor's length."""
    short_mm = max(15 * bar.bar_mm - bar.anchored_mm, 0)
    return force.normal_kn + force.shear_kn * short_mm / min(
        anchorage_length_mm(bar, force, rb_mpa), bar.length_mm
    )


def crushing_kn(bar: EmbeddedBar, bearing_mpa: float, side_mm: float = inf) -> float:
    """Eq. 6.11 and 6.12, for a bearing strength φb·Rb."""
    head_mm2 = pi * bar.head_mm**2 / 4 - bar.area_mm2
    spread_mm2 = pi * min(1.5 * bar.head_mm, side_mm) ** 2
    return float((spread_mm2 / head_mm2) ** (1 / 3) * bearing_mpa * head_mm2 / 1000)


def _forces(pulls: Sequence[Pull]) -> Iterator[Force]:
    """Each pull at its own angle and at steeper ones, since the anchorage can be longest with no shear."""
    for pull in pulls:
        if pull.lateral:
            yield Force(0, pull.kn)
            continue
        normal = pull.kn * cos(radians(pull.angle_deg))
        yield Force(normal, pull.kn * sin(radians(pull.angle_deg)))
        for angle in range(0, int(pull.angle_deg), ANGLE_STEP_DEG):
            yield Force(normal, normal * tan(radians(angle)))


def russian_findings(bar: EmbeddedBar, pulls: Sequence[Pull], seat: Room, b0_mpa: float) -> Iterator[Finding]:
    rb, rbt = design_strengths(b0_mpa)
    forces = list(_forces(pulls))
    normal_kn = max(force.normal_kn for force in forces)
    inputs = {
        "N": normal_kn,
        "Q": max(force.shear_kn for force in forces),
        "Rb": rb,
        "Rbt": rbt,
        "d": bar.bar_mm,
    }

    def finding(name: str, demand: float, capacity: float, unit: str, formula: str, clause: str) -> Finding:
        return Finding(
            f"Russian check: {name}", demand, capacity, unit, formula, inputs, f"Kolpakov 2011, {clause}"
        )

    area_mm2 = max(steel_area_mm2(bar, force, rb) for force in forces)
    yield finding("steel area", area_mm2, bar.area_mm2, "mm²", "1.1·√(N² + (Q/(φ·φ1))²)/Rs ≤ As", "eq. 6.1")
    cone_kn = breakout_kn(bar, rbt, seat.side_mm, min(seat.end_mm, seat.spacing_mm / 2))
    if bar.head_mm:
        yield finding("breakout", normal_kn, cone_kn, "kN", "N ≤ 0.5·A·Rbt, A cut by the edges", "eq. 6.10")
        yield finding("anchorage length", 10 * bar.bar_mm, bar.anchored_mm, "mm", "10·d ≤ h − e", "6.2")
        # φb·Rb is Rb below B25 and 13.5·Rbt from there. The lesser never falls as the concrete hardens.
        head_kn = crushing_kn(bar, min(rb, 13.5 * rbt), seat.side_mm)
        # A longer anchorage lessens this load, so weak concrete is given no credit for it.
        load_kn = max(crushing_load_kn(bar, force, design_strengths(inf).rb_mpa) for force in forces)
        yield finding("crushing under the head", load_kn, head_kn, "kN", "Nloc ≤ φb·βb·Rb·Aloc1", "eq. 6.11")
    else:
        formula = "N ≤ least over h of 0.5·A(h)·Rbt + Rs·As·(la − h)/lan, A cut by the edges"
        yield finding("breakout", normal_kn, cone_kn, "kN", formula, "eq. 6.8")
        length_mm = max(20 * bar.bar_mm, 250, *(anchorage_length_mm(bar, force, rb) for force in forces))
        formula = "max(φc·(0.7·Rs/Rb + 11)·d, 20·d, 250) ≤ h − e"
        yield finding("anchorage length", length_mm, bar.anchored_mm, "mm", formula, "eq. 6.4 and table 6.1")
