"""One anchor, in its places and on its rigging: every check, and the strength at which all pass."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from math import ceil, dist, floor, inf
from operator import attrgetter
from typing import NamedTuple

from domain.anchors.catalogue import SYSTEMS
from domain.anchors.load_rules import LoadRule, Share
from domain.anchors.system import Finding, Fitting, StrengthFloor
from domain.design.brief import Brief, Layout, Positions, swapped
from domain.elements.balance import TOLERANCE_MM, Balance, balance
from domain.elements.surfaces import Room, Surface
from domain.handling import Rigging, Stage

GEOMETRY_SOURCE = "Terwa, 'Asymmetric distribution of the load'; Betoniteollisuus 2014, 2.4.2"
BENDING_SOURCE = "Betoniteollisuus 2014, 3.6.2; EN 1992-1-1, 3.1.6"
TENTHS = 10
"""A required strength is rounded up to a tenth of a MPa."""

_PASSED, _CUBE_MPA = attrgetter("passed"), attrgetter("cube_mpa")


class Solved(NamedTuple):
    cube_mpa: float
    governed_by: str
    findings: list[Finding]
    """The stage's checks at that strength, its loads first."""


class Trial:
    def __init__(self, brief: Brief, fitting: Fitting, layout: Layout, rigging: Rigging) -> None:
        self.brief = brief
        self.fitting = fitting
        self.layout = layout
        self.rigging = rigging
        self.system = SYSTEMS[fitting.anchor.system]
        self.balance = brief.balance(layout.positions)
        self.seat = _least_room(brief.surface, layout.positions, fitting.room)
        self.end_balance: Balance | None = None
        if brief.end and layout.turning:
            ends = swapped(layout.turning)
            self.end_balance = balance(ends, brief.end.centre_mm, upright=True)
            self.seat = Room(*map(min, self.seat, _least_room(brief.end, ends, fitting.room)))
        self.stages: dict[Stage, Solved] = {}
        self.must_not_crack = brief.piece.line.crack_free or fitting.needs_uncracked

    def share(self, rule: LoadRule, stage: Stage) -> Share:
        if stage == "turn" and self.end_balance:
            return Share(2, max(self.balance.unevenness, self.end_balance.unevenness))
        tilting = 0.5
        if stage == "demould" and self.brief.piece.tilted_up:
            # A door lifts the centre of gravity above mid-height, and the anchors then take more than half.
            tilting = max(
                0.5, self.brief.piece.centre_mm[1] / max(min(y for _, y in self.layout.positions), 1)
            )
        return Share(rule.bearing(self.balance, self.rigging), self.balance.unevenness, tilting)

    def layout_findings(self) -> Iterator[Finding]:
        needed, seat, piece = self.fitting.room, self.seat, self.brief.piece
        source = self.fitting.room_source or self.fitting.rating.source
        for name, least, there in (
            ("Depth of concrete along the anchor", needed.depth_mm, seat.depth_mm),
            ("Distance to the side", needed.side_mm, seat.side_mm),
            ("Distance to an end or opening", needed.end_mm, seat.end_mm),
            ("Spacing", needed.spacing_mm, seat.spacing_mm),
        ):
            yield Finding(name, least, there, "mm", "the least allowed ≤ the least at any anchor", {}, source)
        slings = self.rigging == "slings"
        off_mm = max(
            each.off_slings_mm if slings else each.off_spreader_mm
            for each in (self.balance, self.end_balance)
            if each
        )
        name = "Symmetry about the centre of gravity" if slings else "Centre of gravity under the spreader"
        inputs = {"x": piece.centre_mm[0], "y": piece.centre_mm[1]}
        yield Finding(name, off_mm, TOLERANCE_MM, "mm", "offset ≤ placing tolerance", inputs, GEOMETRY_SOURCE)

    def findings(self, stage: Stage, cube_mpa: float) -> list[Finding]:
        fitting, rule = self.fitting, self.system.rule
        pulls = self.brief.pulls(rule, stage, self.share(rule, stage))
        source = f"{rule.source}; {fitting.rating.source}"
        found = []
        for pull in pulls:
            if pull.lateral and stage == "turn" and not self.system.turns_sideways:
                continue
            kn, formula, inputs = fitting.capacity(pull, self.seat, cube_mpa)
            formula, inputs = f"{pull.formula} ≤ {formula}", {**pull.inputs, **inputs}
            found.append(Finding(pull.name, pull.kn, kn, "kN", formula, inputs, source))
        found.extend(fitting.findings(pulls, self.seat, cube_mpa))
        if self.must_not_crack:
            found.append(self.bending(stage, cube_mpa))
        return found

    def bending(self, stage: Stage, cube_mpa: float) -> Finding:
        stress_mpa = max(self.brief.handling_stress_mpa(self.system.rule, stage, on) for on in self._supports)
        formula, tensile_mpa = "M/W ≤ 0.7·0.30·fck^(2/3)/1.5", self.brief.piece.tensile_mpa(cube_mpa)
        return Finding(
            "Handling stress", stress_mpa, tensile_mpa, "MPa", formula, {"cube": cube_mpa}, BENDING_SOURCE
        )

    @cached_property
    def _supports(self) -> list[Positions]:
        """On plain slings, any symmetrical pair of the anchors along the piece may bear alone."""
        positions = self.layout.positions
        xs = sorted({x for x, _ in positions})
        if (
            self.rigging == "equalised"
            or len(xs) < 3
            or (self.balance.anchors == 3 and not self.balance.in_line)
        ):
            return [positions]
        pairs = [(xs[index], xs[-1 - index]) for index in range(len(xs) // 2)]
        return [tuple(position for position in positions if position[0] in pair) for pair in pairs]

    def floor(self, stage: Stage) -> StrengthFloor:
        return max((*self.fitting.floors(stage), self.brief.floors[stage]), key=_CUBE_MPA)

    def within_class(self, least: StrengthFloor) -> Finding:
        piece = self.brief.piece
        formula = "required cube strength ≤ that of the class"
        inputs = {"class": piece.line.concrete, "set by": least.why}
        return Finding(
            "Required strength", least.cube_mpa, piece.class_cube_mpa, "MPa", formula, inputs, "EN 206"
        )

    def solve(self) -> bool:
        """Find each stage's required strength; False if there is a stage that no strength passes."""
        if not all(map(_PASSED, self.layout_findings())):
            return False
        for stage in self.brief.piece.stages:
            if (solved := self._solve(stage)) is None:
                return False
            self.stages[stage] = solved
        return True

    def _solve(self, stage: Stage) -> Solved | None:
        least = self.floor(stage)
        low, high = ceil(least.cube_mpa * TENTHS - 1e-9), floor(self.brief.piece.class_cube_mpa * TENTHS)
        if low > high:
            return None
        failing = self.findings(stage, low / TENTHS)
        if all(map(_PASSED, failing)):
            return Solved(low / TENTHS, least.why, failing)
        passing = self.findings(stage, high / TENTHS)
        if not all(map(_PASSED, passing)):
            return None
        # The answer is most often a table's column, so that and the tenth below it are tried first.
        column = ceil(self.fitting.least_cube_mpa * TENTHS)
        while high - low > 1:
            middle = next((guess for guess in (column, column - 1) if low < guess < high), (low + high) // 2)
            found = self.findings(stage, middle / TENTHS)
            if all(map(_PASSED, found)):
                high, passing = middle, found
            else:
                low, failing = middle, found
        governing = max(failing, key=lambda finding: finding.utilisation)
        return Solved(high / TENTHS, f"the check '{governing.name}'", passing)

    def at_full_strength(self) -> list[tuple[Stage | None, Finding]]:
        """Every check once the concrete has reached its class, to show why there is no design."""
        found: list[tuple[Stage | None, Finding]] = [(None, finding) for finding in self.layout_findings()]
        for stage in self.brief.piece.stages:
            findings = (
                *self.findings(stage, self.brief.piece.class_cube_mpa),
                self.within_class(self.floor(stage)),
            )
            found += [(stage, finding) for finding in findings]
        return found


def _least_room(surface: Surface, positions: Positions, needed: Room) -> Room:
    depths, sides, ends, _ = zip(*(surface.room_at(position, needed) for position in positions), strict=True)
    # Anchors in an edge run parallel, so a step between them is no spacing.
    points = [(x, 0.0) for x, _ in positions] if surface.upright else positions
    return Room(
        min(depths), min(sides), min(ends), min((dist(a, b) for a, b in combinations(points, 2)), default=inf)
    )
