"""Loops of A240 bar by the Moscow recommendations TR 94-2003."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, pi, sqrt
from typing import NamedTuple

from domain.anchors.detailing import Reinforcement
from domain.anchors.load_rules import Load, LoadCase, LoadRule, Pull
from domain.anchors.ratings import Anchor, Rating
from domain.anchors.snip import design_strengths
from domain.anchors.system import COVER_MM, AnchorSystem, Capacity, Finding, Fitting, StrengthFloor, Task
from domain.elements.balance import Balance
from domain.elements.body import Body
from domain.elements.room import FROM_END, Room
from domain.handling import Rigging, Stage
from domain.strength import interpolate

RS_MPA = 225.0
LEAST_B0_MPA, TOP_B0_MPA = 3.5, 25.0
"""δ1 and ψ1 are given between these. Stronger concrete earns nothing more."""
THIN_MM, NARROW_MM = 220.0, 200.0
EMBEDMENT_STEP_MM = 10


class Tr94Rule(LoadRule):
    source = "TR 94-2003, 6.1.2"
    dynamic_factors = {"overhead": 1.4, "tower": 1.4, "mobile": 1.4}
    covers_tilting = False

    def hanging(self, lift: LoadCase) -> Load:
        load_factor = 1.1 if lift.piece.density_kn_m3 > 16 else 1.2
        angle_factor = 1 + 0.4 * lift.angle_deg / 45
        return lift.psi * angle_factor * load_factor * lift.weight, f"ψ·(1 + 0.4·β/45)·{load_factor}·G"

    def demoulding(self, lift: LoadCase) -> Load:
        suction = 1 + (lift.piece.line.adhesion_multiple or 0.1)
        total, formula = self.hanging(lift)
        return suction * total, f"{suction:g}·{formula}"

    def bearing(self, anchors: Balance, rigging: Rigging) -> int:
        return max(super().bearing(anchors, rigging), min(anchors.anchors, 2 if anchors.in_line else 3))


def steel_kn(rating: Rating) -> float:
    """γdd·Rs·As (eq. 3)."""
    return rating.detail("small_bar_factor") * RS_MPA * pi * rating.detail("bar_mm") ** 2 / 4 / 1000


def breakout_depth_mm(*, bar_mm: float, b0_mpa: float, edge_factor: float, hook_factor: float) -> float:
    """hb by eq. 7, before additions and minima."""
    b0_mpa = min(b0_mpa, TOP_B0_MPA)
    early_age = interpolate(((3.5, 1.2), (5, 1.0), (25, 0.7)), b0_mpa)
    return early_age * bar_mm * sqrt(RS_MPA / (design_strengths(b0_mpa).rbt_mpa * edge_factor * hook_factor))


def pull_out_length_mm(*, bar_mm: float, b0_mpa: float, hook_factor: float) -> float:
    """ls by eq. 8, before additions and minima."""
    b0_mpa = min(b0_mpa, TOP_B0_MPA)
    early_age = interpolate(((3.5, 0.055), (15, 0.085), (25, 0.09)), b0_mpa)
    return early_age * RS_MPA * bar_mm / (hook_factor * design_strengths(b0_mpa).rbt_mpa)


class Setting(NamedTuple):
    """A bar in a piece: everything that decides its depth and length but the strength and the edge."""

    bar_mm: float
    hook_factor: float
    thin: bool
    narrow: bool
    fine_grained_b: bool
    cascade: bool

    def depth_mm(self, b0_mpa: float, edge_mm: float) -> float:
        """6.2.1. δ2 falls as the depth grows, so the depth is iterated upwards until it stands."""
        bar = self.bar_mm
        far_mm = breakout_depth_mm(bar_mm=bar, b0_mpa=b0_mpa, edge_factor=1, hook_factor=self.hook_factor)
        least_mm = max(20 * bar, 200) if self.narrow else max(15 * bar, 150)
        depth_mm, before_mm = least_mm, 0.0
        while abs(depth_mm - before_mm) > 0.01:
            edge_factor = min(0.5 + 0.5 * max(edge_mm / depth_mm, 0.1), 1.0)
            needed_mm = max(far_mm / sqrt(edge_factor) + 5 * bar * self.thin, least_mm)
            before_mm, depth_mm = depth_mm, needed_mm * (1.2 if bar >= 25 else 1)
        return depth_mm

    def length_mm(self, b0_mpa: float) -> float:
        """6.3.1."""
        bar = self.bar_mm
        length_mm = pull_out_length_mm(bar_mm=bar, b0_mpa=b0_mpa, hook_factor=self.hook_factor)
        least_mm = max(25 * bar, 250) if self.narrow else max(20 * bar, 200)
        return max(length_mm + 5 * bar * (self.thin + self.fine_grained_b), least_mm, 300 * self.cascade)


def _setting(rating: Rating, task: Task) -> Setting:
    piece, surface, loops = task.piece, task.surface, task.detailing.loops
    return Setting(
        bar_mm=rating.detail("bar_mm"),
        hook_factor=1.2 if loops.hooks_behind_bars and not piece.light else 1.0,
        thin=min(surface.depth_mm, surface.across_mm) <= THIN_MM or piece.line.type == "hollow_core",
        narrow=surface.across_mm <= NARROW_MM,
        fine_grained_b=piece.line.concrete_kind == "fine_b",
        cascade=piece.line.loops.cascade_casting,
    )


def _longest_bend_mm(rating: Rating) -> float:
    """How much of a leg that is bent level counts towards its length (6.3.2)."""
    return 7 * rating.detail("bar_mm") + 2 * rating.detail("hook_radius_mm")


class Loop(Fitting):
    needs_b0 = True
    room_source = "TR 94-2003, 5.7 and 5.8"

    def __init__(self, anchor: Anchor, task: Task, setting: Setting, embedment_mm: float, bent: bool) -> None:
        super().__init__(anchor, anchor.ratings[0], task)
        self.setting = setting
        self.conclusive = bent
        self.diameter_mm = bar = setting.bar_mm
        self.embedment_mm = self.length_mm = self.depth_mm = embedment_mm
        self.bend_mm = _longest_bend_mm(self.rating) if bent else 0.0
        radii_mm = self.rating.detail("eye_radius_mm") + 2 * self.rating.detail("hook_radius_mm")
        self.half_width_mm = radii_mm + 2 * bar + self.bend_mm
        edge_mm = max(4 * bar, 35, embedment_mm / 10)
        end_mm = max(edge_mm, 200) if task.surface.across_mm <= THIN_MM else edge_mm
        self.room = Room(
            embedment_mm + COVER_MM, edge_mm + bar / 2, end_mm + self.half_width_mm, 3 * embedment_mm
        )

    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield StrengthFloor(LEAST_B0_MPA, "the weakest concrete in TR 94-2003")

    def capacity(self, pull: Pull, seat: Room, cube_mpa: float) -> Capacity:
        inputs = {"γdd": self.rating.detail("small_bar_factor"), "Rs": RS_MPA, "d": self.setting.bar_mm}
        return Capacity(steel_kn(self.rating), "γdd·Rs·As", inputs)

    def findings(self, pulls: Sequence[Pull], seat: Room, cube_mpa: float) -> Iterator[Finding]:
        setting = self.setting
        edge_mm = max(min(seat.side_mm - setting.bar_mm / 2, seat.end_mm - self.half_width_mm), 0)
        inputs = {
            "B0": cube_mpa,
            "Rbt": design_strengths(min(cube_mpa, TOP_B0_MPA)).rbt_mpa,
            "d": setting.bar_mm,
        }
        added, fine = " + 5·d" * setting.thin, " + 5·d" * setting.fine_grained_b
        yield Finding(
            "Breakout depth hb",
            setting.depth_mm(cube_mpa, edge_mm),
            self.depth_mm,
            "mm",
            f"δ1·d·√(Rs/(Rbt·δ2·δ3)){added}, with its minima, 20 % more from ø25 ≤ embedment",
            {**inputs, "b": edge_mm, "δ3": setting.hook_factor},
            "TR 94-2003, 6.2.1",
        )
        yield Finding(
            "Anchorage length ls",
            setting.length_mm(cube_mpa),
            self.depth_mm + self.bend_mm,
            "mm",
            f"ψ1·Rs·d/(ψ2·Rbt){added}{fine}, with its minima ≤ embedment + bend",
            {**inputs, "ψ2": setting.hook_factor, "bend": self.bend_mm},
            "TR 94-2003, 6.3",
        )

    def reinforcement(self) -> Iterator[Reinforcement]:
        bar, size = self.setting.bar_mm, self.rating.details
        legs = f"then bent level for {self.bend_mm:g} mm" if self.bend_mm else "straight"
        yield Reinforcement(
            purpose="Loop",
            description=f"ø{bar:g} A240 in the plane of the pull; parallel legs {self.depth_mm:g} mm deep, "
            f"{legs}; 180° hooks of radius {size['hook_radius_mm']} mm; "
            f"eye of radius {size['eye_radius_mm']} mm, {size['eye_height_mm']} mm clear",
            source="TR 94-2003, 5.2, 5.3, 5.9 and table 1",
        )
        if self.task.detailing.loops.hooks_behind_bars:
            yield Reinforcement(
                purpose="Bars that the hooks pass behind",
                description=f"ø{max(ceil(0.7 * bar), 10)} or more, anchored at least 200 mm past the loop",
                source="TR 94-2003, 5.5",
            )
        elif self.task.piece.light:
            yield Reinforcement(
                purpose="Cross bar in light concrete",
                description="one across each leg, where its hook begins",
                source="TR 94-2003, 5.4",
            )

    def warnings(self) -> Iterator[str]:
        bar_kn = RS_MPA * pi * self.setting.bar_mm**2 / 4 / 1000
        yield (
            f"Before series production, lift six times with a proof load per loop of {1.8 * bar_kn:.1f} kN "
            f"with a vertical sling, or {1.25 * bar_kn:.1f} kN at 45° (TR 94-2003, 7.8)."
        )
        piece = self.task.piece
        if not piece.line.adhesion_multiple and piece.adhesion_kn > 0.5 * piece.weight_kn:
            yield "TR 94-2003 takes adhesion as 10 % of the weight. Give adhesion_multiple if it is more."


class Tr94(AnchorSystem):
    rule = Tr94Rule()
    turns = False
    in_light_concrete = True
    has_russian_check = True

    def anchor(self, system: str, article: str, ratings: Sequence[Rating]) -> Anchor:
        (rating,) = ratings
        return Anchor(
            system, article, (rating,), round(steel_kn(rating) / (1.4 * 1.1), 1), steel_kn(rating), 0
        )

    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        """Straight legs if they fit; otherwise bent ones, as deep as helps and then ever shallower."""
        setting, surface = _setting(anchor.ratings[0], task), task.surface
        if task.embedment_mm is not None:
            yield from (Loop(anchor, task, setting, task.embedment_mm, bent) for bent in (False, True))
            return
        weakest_mpa, bend_mm = max(task.floor_cube_mpa, LEAST_B0_MPA), _longest_bend_mm(anchor.ratings[0])
        edge_mm = _likely_edge_mm(task.piece, surface.across_mm) - setting.bar_mm / 2
        depth_mm, length_mm = setting.depth_mm(weakest_mpa, edge_mm), setting.length_mm(weakest_mpa)
        yield Loop(anchor, task, setting, _stepped(max(depth_mm, length_mm)), bent=False)
        deepest_mm = _stepped(max(setting.depth_mm(weakest_mpa, 0), length_mm - bend_mm))
        fits_mm = floor(min(surface.depth_mm - COVER_MM, surface.face.length_mm / 3))
        least_mm = ceil(setting.depth_mm(task.piece.class_cube_mpa, surface.across_mm / 2))
        step_mm = max(EMBEDMENT_STEP_MM, round(setting.bar_mm))
        for embedment_mm in (*range(min(deepest_mm, fits_mm), least_mm, -step_mm), least_mm):
            yield Loop(anchor, task, setting, embedment_mm, bent=True)


def _stepped(length_mm: float) -> int:
    return ceil(length_mm / EMBEDMENT_STEP_MM) * EMBEDMENT_STEP_MM


def _likely_edge_mm(piece: Body, across_mm: float) -> float:
    return across_mm * (FROM_END if piece.line.type == "slab" else 0.5)


SYSTEM = Tr94()
