"""Published discard limits, which a plant may adopt for an article. The maker's own manual goes first.

A value at its limit passes here, so a source's "discard at 6" is "at most 5".
"""

from collections.abc import Iterator

from domain.devices.criteria import Measure
from domain.model import Model


class LimitSet(Model):
    id: str
    title: str
    kind: str
    """The kind of device that it is for."""
    source: str
    measures: tuple[Measure, ...]
    repairs: dict[str, str] = {}
    interval_months: int | None = None
    """The longest that the source allows between inspections, where it says."""


def _percent(name: str, label: str, at_most: float) -> Measure:
    return Measure(name=name, label=label, unit="%", at_most=at_most, credible=(0, 100))


def _count(name: str, label: str, at_most: int) -> Measure:
    return Measure(name=name, label=label, unit="", at_most=at_most, credible=(0, 1000))


def _th2_clutches() -> Iterator[LimitSet]:
    """The sheet's table heads M as a maximum. Its text says three times that it is a minimum."""
    for load_class, h_mm, m_mm in (
        ("1.3", 13, 5.5),
        ("2.5", 18, 7),
        ("5", 24, 9),
        ("10", 33, 12),
        ("20", 45, 18),
        ("32", 56, 25),
        ("45", 56, 25),
    ):
        yield LimitSet(
            id=f"th2-{load_class}",
            title=f"Spherical-head clutch TH2, {load_class} t",
            kind="ball_clutch",
            source="R-Steel, TH2 caliber sheet (undated). Other makers' figures differ",
            measures=(
                Measure(
                    name="th2_h_mm", label="Mouth H", unit="mm", at_most=h_mm, credible=(h_mm / 2, h_mm * 2)
                ),
                Measure(name="th2_m_mm", label="Measure M", unit="mm", at_least=m_mm, credible=(0, m_mm * 2)),
            ),
            interval_months=6,
        )


_SETS = (
    LimitSet(
        id="chain-dguv",
        title="Chain sling, German rules",
        kind="chain_sling",
        source="DGUV Information 209-021; BG BAU",
        measures=(
            # The source discards at 5 % itself. This is the last tenth below it.
            _percent("stretch_pct", "Stretch of the chain, or of its worst link", 4.9),
            _percent("link_loss_pct", "Mean link thickness lost, at the worst place", 10),
        ),
        repairs={"crack_test_due": "No crack test in the last three years"},
        interval_months=12,
    ),
    LimitSet(
        id="wire-en-13414",
        title="Wire sling to EN 13414",
        kind="wire_sling",
        source="DGUV Information 205-010, C10.3; DGUV Grundsatz 305-002, table 5",
        measures=(
            _count("broken_in_6d", "Broken wires in a length of 6 diameters", 5),
            _count("broken_in_30d", "Broken wires in a length of 30 diameters", 13),
            _count("broken_side_by_side", "Broken wires side by side in one strand", 2),
        ),
        interval_months=12,
    ),
    LimitSet(
        id="webbing-dguv",
        title="Webbing sling, German rules",
        kind="webbing_sling",
        source="DGUV Information 215-320, annex 8",
        measures=(_percent("cut_pct", "Share of the section that is cut", 10),),
    ),
    LimitSet(
        id="hook-us",
        title="Hook, US rules",
        kind="hook",
        source="ASME B30.10, as others quote it",
        measures=(
            _percent("section_loss_pct", "Section lost to wear", 10),
            _percent("throat_gain_pct", "Throat wider than when new", 4.9),
            Measure(
                name="throat_gain_mm", label="Throat wider, in mm", unit="mm", at_most=5.9, credible=(0, 100)
            ),
        ),
    ),
    LimitSet(
        id="hook-de",
        title="Hook, German practice",
        kind="hook",
        source="ABUS, hook inspection",
        measures=(_percent("throat_gain_pct", "Throat wider than its marked size", 10),),
    ),
    LimitSet(
        id="shackle",
        title="Shackle",
        kind="shackle",
        source="A maker's field inspection sheet",
        measures=(
            _percent("bow_loss_pct", "Bow diameter lost", 10),
            _percent("pin_loss_pct", "Pin diameter lost", 10),
        ),
    ),
    *_th2_clutches(),
)
LIMIT_SETS = {one.id: one for one in _SETS}
