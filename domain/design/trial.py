"""One anchor, in its places and on its rigging: every check, and the strength at which all pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, inf
from operator import attrgetter

from domain.anchors.catalogue import system_of
from domain.anchors.load_rules import FINNISH_ALLOWABLE, LoadRule, Pull, Share
from domain.anchors.system import Finding, Fitting, StrengthFloor
from domain.design.brief import Brief
from domain.design.hanging import least_room
from domain.design.layouts import Layout, swapped
from domain.design.piece_checks import bending_finding, stability_findings, within_class
from domain.devices.matching import DeviceNeed
from domain.elements.balance import TOLERANCE_MM, Balance, balance
from domain.elements.bending import Stress, pitching_stress
from domain.elements.room import Room
from domain.elements.slings import SIDEWAYS_FROM_DEG
from domain.handling import Rigging, Stage
from domain.rounding import rounded_up

GEOMETRY_SOURCE = "Terwa, 'Asymmetric distribution of the load'; Betoniteollisuus 2014, 2.4.2"
SIDEWAYS_SOURCE = "Kolpakov 2011, 5.9.3; Terwa, 'Load directions'"
OWN_RULE = "Liftgate's own rule"
TENTHS = 10
"""A required strength is rounded up to a tenth of a MPa."""

_PASSED, _CUBE_MPA = attrgetter("passed"), attrgetter("cube_mpa")


@dataclass(slots=True)
class Solved:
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
        self.system = system_of(fitting.anchor)
        self.hang = hang = brief.hang(layout.positions, rigging)
        in_the_face = layout.turning if brief.piece.pick == "face" else ()
        self.seat = hang.seat(fitting.room, in_the_face)
        self.end_balance: Balance | None = None
        if brief.end and layout.turning:
            ends = swapped(layout.turning)
            self.end_balance = balance(ends, brief.end.centre_mm, upright=True)
            self.seat = Room(*map(min, self.seat, least_room(brief.end, ends, fitting.room)))
        self.stages: dict[Stage, Solved] = {}
        self._of_layout: list[Finding] = []
        self.must_not_crack = brief.piece.line.crack_free or fitting.needs_uncracked
        self.in_two_rows_of_wall = not hang.balance.in_line and fitting.in_a_wall

    def pulls(self, rule: LoadRule, stage: Stage) -> list[Pull]:
        """The same for every anchor in these places, unless it is turned by anchors of its own."""
        alike = rule, stage, self.in_two_rows_of_wall, self.layout.turning
        if (pulls := self.hang.pulls.get(alike)) is None:
            pulls = self.hang.pulls[alike] = self.brief.pulls(rule, stage, self.share(rule, stage))
        return pulls

    def share(self, rule: LoadRule, stage: Stage) -> Share:
        piece, hang = self.brief.piece, self.hang
        if stage == "turn" and piece.pick:
            return Share(1, tilting=max(piece.centre_mm[0] / self.layout.turning[0][0], 0.5))
        unevenness = hang.balance.unevenness
        if piece.upright and not piece.face.rectangular:
            unevenness = max(unevenness, hang.slings(stage).unevenness)
        if stage == "turn" and self.end_balance:
            return Share(min(len(hang.positions), 2), max(unevenness, self.end_balance.unevenness))
        tilting = 0.5
        if stage == "demould" and piece.tilted_up:
            # A door lifts the centre of gravity above mid-height, and the anchors then take more than half.
            tilting = max(0.5, piece.centre_mm[1] / max(min(y for _, y in hang.positions), 1))
        return Share(rule.bearing(hang.balance, self.rigging), unevenness, tilting, self.sideways_deg(stage))

    def sideways_deg(self, stage: Stage) -> float:
        """γ, where it is enough to count as a lateral pull."""
        angle_deg = self.hang.slings(stage).sideways_deg if self.in_two_rows_of_wall else 0.0
        return angle_deg if angle_deg >= SIDEWAYS_FROM_DEG - 1e-6 else 0.0

    def fits(self) -> bool:
        return all(map(_PASSED, self.layout_findings()))

    def layout_findings(self) -> list[Finding]:
        if not self._of_layout:
            self._of_layout = list(self._layout_findings())
        return self._of_layout

    def _layout_findings(self) -> Iterator[Finding]:
        needed, seat, piece = self.fitting.room, self.seat, self.brief.piece
        source = self.fitting.room_source or self.fitting.rating.source
        for name, least, there in (
            ("Depth of concrete along the anchor", needed.depth_mm, seat.depth_mm),
            ("Distance to the side", needed.side_mm, seat.side_mm),
            ("Distance to an end or opening", needed.end_mm, seat.end_mm),
            ("Spacing", needed.spacing_mm, seat.spacing_mm),
        ):
            if there < inf:
                yield Finding(
                    name, least, there, "mm", "the least allowed ≤ the least at any anchor", {}, source
                )
        slings, top, end = self.rigging == "slings", self.hang.balance, self.end_balance
        off_mm = top.off_slings_mm if slings else top.off_spreader_mm
        if end:
            off_mm = max(off_mm, end.off_slings_mm if slings else end.off_spreader_mm)
        name = "Symmetry about the centre of gravity" if slings else "Centre of gravity under the spreader"
        inputs = {"x": piece.centre_mm[0], "y": piece.centre_mm[1]}
        yield Finding(name, off_mm, TOLERANCE_MM, "mm", "offset ≤ placing tolerance", inputs, GEOMETRY_SOURCE)
        if len(self.layout.positions) == 1:
            line, ((_, y),) = piece.line, self.layout.positions
            reach_mm = (line.length_mm if piece.upright else max(line.length_mm, line.width_mm)) / 2
            height_mm = y - piece.centre_mm[1] if piece.upright else line.thickness_mm / 2
            formula = "half the length ≤ the anchor's height above the centre of gravity"
            yield Finding("Steady hang on one anchor", reach_mm, height_mm, "mm", formula, {}, OWN_RULE)
        if piece.pick == "face":
            formula, pick_mm = "x of the centre of gravity ≤ x of the anchor", self.layout.turning[0][0]
            yield Finding(
                "Pick above the centre of gravity",
                piece.centre_mm[0],
                pick_mm - TOLERANCE_MM,
                "mm",
                f"{formula} − 10",
                {},
                OWN_RULE,
            )

    def findings(self, stage: Stage, cube_mpa: float) -> list[Finding]:
        fitting, rule = self.fitting, self.system.rule
        pulls = self.pulls(rule, stage)
        source = f"{rule.source}; {fitting.rating.source}"
        found = []
        for pull in pulls:
            if pull.lateral and stage == "turn" and not self.system.turns_sideways:
                continue
            if pull.lateral and "γ" in pull.inputs and not fitting.built_for_sideways_pull:
                continue
            kn, formula, inputs = fitting.capacity(pull, self.seat, cube_mpa)
            formula, inputs = (
                f"{pull.formula} ≤ {formula}",
                {**pull.inputs, **inputs} if inputs else pull.inputs,
            )
            found.append(Finding(pull.name, pull.kn, kn, "kN", formula, inputs, source))
        found += fitting.findings(pulls, self.seat, cube_mpa)
        if self.in_two_rows_of_wall and not (fitting.built_for_sideways_pull and self.sideways_deg(stage)):
            found.append(self._sideways(stage))
        if self.brief.slender_width_mm and stage != "turn":
            found += stability_findings(self.hang, self.brief.slender_width_mm, rule, stage, cube_mpa)
        if self.must_not_crack:
            found.append(self.bending(stage, cube_mpa))
        return found

    def _sideways(self, stage: Stage) -> Finding:
        formula = "γ = atan(tan β·arm across/longest arm) < 15°, without lateral bars and rating"
        angle_deg, inputs = self.hang.slings(stage).sideways_deg, {"β": self.brief.piece.angles_deg[stage]}
        limit_deg = SIDEWAYS_FROM_DEG - 1e-3 * bool(self.sideways_deg(stage))
        return Finding(
            "Sideways angle of the slings", angle_deg, limit_deg, "°", formula, inputs, SIDEWAYS_SOURCE
        )

    def stress(self, stage: Stage) -> tuple[Stress, float]:
        """The piece's bending for each kN, and the kN."""
        piece, load_kn = self.brief.piece, self.hang.load_kn(self.system.rule, stage)
        if stage == "turn" and piece.pick:
            return pitching_stress(piece, self.layout.turning[0][0]), load_kn
        return self.hang.stress(stage), load_kn

    def bending(self, stage: Stage, cube_mpa: float) -> Finding:
        return bending_finding(self.brief.piece, *self.stress(stage), cube_mpa)

    def device_need(self, stage: Stage) -> DeviceNeed:
        takes_a_hook = self.fitting.takes_a_hook
        rule = FINNISH_ALLOWABLE if takes_a_hook else self.system.rule
        pulls = self.pulls(rule, stage)
        lateral_kn = [pull.kn for pull in pulls if pull.lateral]
        axial_kn = max([pull.kn for pull in pulls if not pull.lateral or (takes_a_hook and stage == "turn")])
        sideways_kn = rounded_up(max(lateral_kn), 2) if lateral_kn and not takes_a_hook else None
        return self.fitting.device_need(rounded_up(axial_kn, 2), sideways_kn)

    def floor(self, stage: Stage) -> StrengthFloor:
        return max((*self.fitting.floors(stage), self.brief.floors[stage]), key=_CUBE_MPA)

    def solve(self) -> bool:
        """Find each stage's required strength; False if there is a stage that no strength passes."""
        if not self.fits():
            return False
        for stage in self.brief.piece.stages:
            if (solved := self.solve_stage(stage)) is None:
                return False
            self.stages[stage] = solved
        return True

    def solve_stage(self, stage: Stage) -> Solved | None:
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
                within_class(self.floor(stage), self.brief.piece.line.concrete),
            )
            found += [(stage, finding) for finding in findings]
        return found
