"""The search for the anchors that pass, scheme by scheme."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from domain.anchors.catalogue import SYSTEMS, system_of
from domain.anchors.load_rules import LoadRule, Share
from domain.anchors.ratings import Anchor
from domain.anchors.system import AnchorSystem, Fitting
from domain.design.brief import Brief, Scheme
from domain.design.hanging import Positions
from domain.design.layouts import Layout, Layouts
from domain.design.trial import Trial
from domain.elements.balance import Balance
from domain.elements.room import Room

KEPT_PER_SYSTEM = 2
"""Once so many of a system's anchors pass at the floor, its dearer ones are not tried."""


@dataclass
class Search:
    brief: Brief
    anchors: Mapping[str, Sequence[Anchor]]
    """The candidates by system, the preferred first."""
    positions: Positions | None = None
    turning: Positions | None = None
    cast_with: Sequence[str] | None = None
    """These three are given where the anchors are pinned in place or already cast in."""
    incomplete: dict[str, Fitting] = field(default_factory=dict)
    """For each system, the first anchor that passes as far as its figures go, and lacks one."""
    pulled_sideways: bool = False
    """Some anchor that found a place would be pulled sideways there."""

    def __post_init__(self) -> None:
        self._least_loads: dict[tuple[LoadRule, bool, Scheme], tuple[float, float]] = {}
        self.layouts = Layouts(self.brief)
        self.systems = {name: SYSTEMS.get(name) or system_of(its[0]) for name, its in self.anchors.items()}
        self.objections = {name: list(one.objections(self.brief.piece)) for name, one in self.systems.items()}
        self.schemes = self.brief.schemes(len(self.positions) if self.positions else None)

    def run(self) -> list[Trial]:
        """What passes in the first scheme in which anything does, the best first."""
        for scheme in self.schemes:
            if passed := self._ranked(scheme):
                return passed
        return []

    def sooner_than(self, chosen: Trial) -> Trial | None:
        """The best of the next scheme that lets the piece leave the mould at a lower strength."""
        if self._at_floor(chosen) or self.cast_with is not None:
            return None
        cube_mpa = chosen.stages["demould"].cube_mpa
        later = self.schemes[self.schemes.index(Scheme(len(chosen.layout.positions), chosen.rigging)) + 1 :]
        bests = (trial for scheme in later for trial in self._ranked(scheme)[:1])
        return next((trial for trial in bests if trial.stages["demould"].cube_mpa < cube_mpa), None)

    def _ranked(self, scheme: Scheme) -> list[Trial]:
        passed = [trial for name in self.usable_systems() for trial in self._passing(name, scheme)]
        return sorted(passed, key=self._rank)

    def usable_systems(self) -> list[str]:
        return [name for name, objections in self.objections.items() if not objections]

    def held_up(self) -> list[Fitting]:
        """An anchor that might do, from each system in which every anchor lacks a figure."""
        return [
            fitting
            for name, fitting in self.incomplete.items()
            if all(
                other.missing
                for one in self.anchors[name]
                for other in self.systems[name].fittings(one, self.brief.task)
            )
        ]

    def least_loads_kn(self, system: AnchorSystem, scheme: Scheme) -> tuple[float, float]:
        """The axial and lateral load that an anchor must take however well it is placed."""
        alike = system.rule, system.turns_sideways, scheme
        if alike not in self._least_loads:
            self._least_loads[alike] = self._even_loads_kn(*alike)
        return self._least_loads[alike]

    def _even_loads_kn(self, rule: LoadRule, turns_sideways: bool, scheme: Scheme) -> tuple[float, float]:
        even = Balance(scheme.anchors, self.brief.piece.upright, 1.0, 0.0, 0.0)
        share = Share(rule.bearing(even, scheme.rigging))
        axial_kn = lateral_kn = 0.0
        for stage in self.brief.piece.stages:
            its_share = Share(1 if self.brief.piece.pick else 2) if stage == "turn" else share
            for pull in self.brief.pulls(rule, stage, its_share):
                if not pull.lateral:
                    axial_kn = max(axial_kn, pull.kn)
                elif turns_sideways:
                    lateral_kn = max(lateral_kn, pull.kn)
        return axial_kn - 1e-9, lateral_kn - 1e-9

    def layout(self, scheme: Scheme, room: Room) -> Layout | None:
        if self.positions is None:
            return self.layouts.of(scheme, room)
        turning = self.turning
        if turning is None:
            turning = self.layouts.turning(scheme, room)
        return None if turning is None else Layout(self.positions, turning)

    def not_cast_in(self, fitting: Fitting) -> list[str]:
        if self.cast_with is None:
            return []
        return [str(bars) for bars in fitting.reinforcement() if str(bars) not in self.cast_with]

    def short_of_stock(self, trial: Trial) -> bool:
        stock = trial.fitting.anchor.stock
        return stock is not None and stock < trial.layout.anchors * self.brief.piece.line.quantity

    def _rank(self, trial: Trial) -> tuple[bool, float, tuple[bool, float, bool, float]]:
        return self.short_of_stock(trial), trial.stages["demould"].cube_mpa, trial.fitting.anchor.preference

    def _passing(self, name: str, scheme: Scheme) -> Iterator[Trial]:
        axial_kn, lateral_kn = self.least_loads_kn(self.systems[name], scheme)
        kept, surface = 0, self.brief.surface
        for anchor in self.anchors[name]:
            if anchor.most_axial_kn < axial_kn or anchor.most_lateral_kn < lateral_kn:
                continue
            if not anchor.might_fit(surface.uses, surface.depth_mm, surface.across_mm):
                continue
            if trial := self._best_of(anchor, scheme):
                yield trial
                kept += self._at_floor(trial) and not self.short_of_stock(trial)
                if kept == KEPT_PER_SYSTEM:
                    return

    def _might_do(self, trial: Trial) -> bool:
        """An anchor that cannot be tried is named only if it was asked for."""
        if not trial.fitting.can_be_tried:
            return len(self.anchors) == 1 and trial.fits()
        return trial.solve()

    def _at_floor(self, trial: Trial) -> bool:
        return trial.stages["demould"].cube_mpa <= self.brief.task.floor_cube_mpa

    def _best_of(self, anchor: Anchor, scheme: Scheme) -> Trial | None:
        """The anchor's fitting that needs the weakest concrete."""
        best, best_mpa, surface = None, self.brief.piece.class_cube_mpa + 1, self.brief.surface
        for fitting in self.systems[anchor.system].fittings(anchor, self.brief.task):
            if fitting.missing and anchor.system in self.incomplete:
                continue
            room = fitting.room
            if (
                fitting.least_cube_mpa >= best_mpa
                or room.depth_mm > surface.depth_mm
                or 2 * room.side_mm > surface.across_mm
            ):
                continue
            if (layout := self.layout(scheme, room)) is None:
                continue
            trial = Trial(self.brief, fitting, layout, scheme.rigging)
            if trial.in_two_rows_of_wall and any(map(trial.sideways_deg, self.brief.piece.stages)):
                self.pulled_sideways = True
            if fitting.missing:
                if self._might_do(trial):
                    self.incomplete[anchor.system] = fitting
                continue
            if self.not_cast_in(fitting):
                continue
            if trial.solve() and trial.stages["demould"].cube_mpa < best_mpa:
                best, best_mpa = trial, trial.stages["demould"].cube_mpa
            # Where the positions are given, a shorter loop may keep the distances that this one breaks.
            conclusive = fitting.conclusive and trial.fits()
            if conclusive or best_mpa <= self.brief.task.floor_cube_mpa:
                break
        return best
