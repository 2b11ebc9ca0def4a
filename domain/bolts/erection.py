"""A column on its bolts before the joint is grouted: each bolt is a short mast (Peikko 08/2016, 5.3)."""

import math
from collections.abc import Iterator

from domain.bolts.request import Erection
from domain.bolts.rules import Seat, resistance_checks
from domain.checks import Check

MOST_JOINT_MM = 100.0
FIXED_ENDS = 2.0
"""αM: the nuts clamp the bolt, so it bends in double curvature."""
STRESS_FACTORS = {"aci": (0.65, "0.65"), "csa": (0.70 * 0.85, "0.70·0.85")}


def bolt_force_kn(column: Erection, count: int) -> float:
    """In the compressed row, which always carries the more."""
    rows_apart_m = (column.column_mm - 2 * column.bolt_edge_mm) / 1000
    return column.weight_kn / count + column.moment_knm / (count / 2 * rows_apart_m)


def erection_checks(seat: Seat, column: Erection) -> Iterator[Check]:
    bolt, count = seat.bolt, seat.request.count
    joint_mm = column.joint_mm or bolt.joint_mm
    yield seat.check("Joint thickness", joint_mm, MOST_JOINT_MM, "mm", "j ≤ 100", "5.3", {})

    axial_kn, shear_kn = bolt_force_kn(column, count), column.shear_kn / count
    diameter_mm = math.sqrt(4 * bolt.stress_area_mm2 / math.pi)
    lever_mm = column.plate_mm / 2 + joint_mm + diameter_mm / 2
    modulus_mm3 = math.pi * diameter_mm**3 / 32
    stress_mpa = 1000 * (axial_kn / bolt.stress_area_mm2 + shear_kn * lever_mm / FIXED_ENDS / modulus_mm3)
    factor, written = STRESS_FACTORS[seat.request.code]
    yield seat.check(
        "Stress during erection",
        stress_mpa,
        factor * bolt.ultimate_mpa,
        "MPa",
        f"N/A + V·a/(2·S) ≤ {written}·fuk; N = G/n + M/(n/2·c)",
        "5.3, table 12",
        {
            "N_kn": axial_kn,
            "V_kn": shear_kn,
            "A_mm2": bolt.stress_area_mm2,
            "a_mm": lever_mm,
            "S_mm3": modulus_mm3,
            "fuk_mpa": bolt.ultimate_mpa,
        },
    )
    # The manual checks the steel alone here, but the same forces must also reach the concrete.
    yield from resistance_checks(seat, axial_kn=axial_kn, shear_kn=shear_kn, when=" during erection")
