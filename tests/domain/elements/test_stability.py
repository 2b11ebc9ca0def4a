"""Mast's method against the PCI example (in kip and inch) and a worked beam (in N and mm)."""

import pytest

from domain.elements.stability import HangingBeam, is_stocky

PCI = HangingBeam(
    length=136 * 12,
    overhang=9 * 12,
    weight_per_length=767 / 144 * 0.155 / 12,
    elastic_modulus=4739,
    weak_inertia=37_634,
    top_width=42,
    roll_axis_height=35.4,
    sweep=0.85,
    placing_error=0.25,
    moment=15_926,
    tension_left=0.563 + 0.1144,
    camber=2.92,
)
SLENDER = HangingBeam(
    30_000, 1000, 9.375, 34_000, 1500 * 250**3 / 12, 250, 750, 60, 20, moment=1, tension_left=0
)


def test_the_pci_example():
    assert (PCI.eccentricity, PCI.roll_height, PCI.deflection) == pytest.approx(
        (0.607, 34.175, 10.573), abs=0.002
    )
    assert (PCI.cracking_factor, PCI.failure_factor) == pytest.approx((1.844, 1.839), abs=0.001)


def test_the_pci_example_with_impact():
    swung = PCI._replace(impact=1.2, tension_left=0.563 + 0.321)
    assert (swung.cracking_factor, swung.failure_factor) == pytest.approx((1.708, 1.593), abs=0.001)


def test_a_slender_beam_rolls_over_unless_its_loops_move_in():
    assert SLENDER.deflection == pytest.approx(666, abs=0.5)
    assert SLENDER.failure_factor == pytest.approx(0.597, abs=0.001)
    assert SLENDER.least_roll_height > SLENDER.roll_height
    assert SLENDER._replace(overhang=6210).failure_factor == pytest.approx(8.42, abs=0.005)


def test_sweep_counts_by_its_size_once_the_loops_pass_the_point_where_it_cancels():
    assert SLENDER._replace(overhang=9000).eccentricity == pytest.approx((1 / 3 - 0.4**2) * 60 + 20)


def test_inclined_slings_magnify_by_their_share_of_the_buckling_load():
    buckling = 3.14159265**2 * 34_000 * SLENDER.weak_inertia / 28_000**2
    pushed = SLENDER._replace(thrust=buckling / 2)
    assert (pushed.deflection, pushed.eccentricity) == pytest.approx(
        (2 * SLENDER.deflection, 2 * SLENDER.eccentricity)
    )
    buckled = SLENDER._replace(thrust=1.01 * buckling, tension_left=3)
    assert (buckled.cracking_factor, buckled.failure_factor) == (0, 0)


@pytest.mark.parametrize(
    ("length", "height", "stocky"),
    [(7000, 100, True), (7001, 100, False), (1000, 350, True), (1000, 351, False), (4900, 300, False)],
)
def test_a_stocky_beam_needs_no_check(length, height, stocky):
    assert is_stocky(length=length, width=100, height=height) == stocky
