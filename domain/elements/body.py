"""An order line as a body to be lifted: its weight, centre of gravity, adhesion and stages."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from domain.concrete import (
    class_cylinder_mpa,
    class_strength,
    elastic_modulus_mpa,
    is_light,
    mean_tensile_mpa,
)
from domain.elements.order import DEFAULT_ANGLE_DEG, DENSITY_KN_M3, SOLID_TYPES, UPRIGHT_TYPES, OrderLine
from domain.handling import STAGES, Equipment, Stage
from domain.rounding import rounded_up
from domain.strength import Strength

Pick = Literal["head", "face"]
"""Where a column or pile is held while it is pitched upright, with its foot on the ground."""

ADHESION_KN_M2 = {"oiled_steel": 1.0, "smooth_timber": 2.0, "rough_timber": 3.0}
ADHESION_MULTIPLES = {"double_tee": 2.0, "ribbed": 3.0, "waffle": 4.0}
SLAB_LIKE_TYPES = ("slab", "double_tee", "ribbed", "waffle", "hollow_core")
LINEAR_TYPES = ("beam", "column", "pile")
PITCHED_TYPES = ("column", "pile")
PRESTRESSED_TYPES = ("double_tee", "hollow_core")
SITE_STAGES: tuple[Stage, ...] = ("turn", "site")
NARROW_MM = 800.0
LIGHT_KN_M3 = 20.0
"""EN 206 calls concrete light up to 2000 kg/m³."""


def _is_wide(across_mm: float, depth_mm: float) -> bool:
    return across_mm > max(4 * depth_mm, NARROW_MM)


@lru_cache(maxsize=1024)
def _cylinder_mpa(cube_mpa: float, concrete: str) -> float:
    return min(Strength(cube_mpa, "cube").cylinder_mpa, class_cylinder_mpa(concrete))


def _up_to(stage: Stage, strengths: float | dict[Stage, float] | None) -> float:
    if not isinstance(strengths, dict):
        return strengths or 0.0
    return max(strengths.get(earlier, 0.0) for earlier in STAGES[: STAGES.index(stage) + 1])


class Body:
    def __init__(self, line: OrderLine, *, vertical: bool = False, pick: Pick | None = None) -> None:
        """`vertical` is for a single sling or a cross spreader, whatever angle the order allows."""
        self.line = line
        self.pick = pick
        self.face = line.face()
        self.face_for_anchors = self.face.barring([recess.box for recess in line.recesses])
        self.solid = line.type in SOLID_TYPES
        self.upright = line.type in UPRIGHT_TYPES
        zone = line.anchor_zone
        wide_piece = not self.upright and _is_wide(line.width_mm, line.thickness_mm)
        wide_seat = not self.upright and _is_wide(zone.width_mm, zone.depth_mm) if zone else wide_piece
        self.slab_like = line.type in SLAB_LIKE_TYPES or wide_seat
        """It hangs from two rows of anchors, as do a stair flight and a balcony of type `other`."""
        self.rocks_on_one_row = wide_piece or wide_seat
        self.tilted_up = self.upright and not line.tilting_table
        """It leaves a flat mould by a sideways pull on the anchors."""
        self.density_kn_m3 = line.density_kn_m3 or DENSITY_KN_M3
        self.light = (
            line.concrete_kind == "light" or is_light(line.concrete) or self.density_kn_m3 <= LIGHT_KN_M3
        )
        self.weight_kn = line.weight_kn or line.solid_weight_kn(self.face)
        self.centre_mm = line.centre_of_gravity_mm or self.face.centroid_mm
        self.class_cube_mpa = class_strength(line.concrete).cube_mpa

        self.adhesion_kn = self._adhesion_kn()

        self.stages: tuple[Stage, ...] = (
            ("demould", "yard", "turn", "site") if line.turned_on_site else ("demould", "yard", "site")
        )
        self.angles_deg = {stage: 0.0 if vertical else self._angle_deg(stage) for stage in self.stages}
        if pick:
            self.angles_deg["turn"] = 0.0
        self.equipment = {stage: self._equipment(stage) for stage in self.stages}

    def _adhesion_kn(self) -> float:
        line = self.line
        if multiple := line.adhesion_multiple or ADHESION_MULTIPLES.get(line.type):
            return multiple * self.weight_kn
        return ADHESION_KN_M2[line.mould] * (line.contact_area_m2 or self.face.area_mm2 / 1e6)

    def weigh_at_least(self, weight_kn: float) -> None:
        """A stored weight is rounded, so the last digit raises nothing."""
        if weight_kn > self.weight_kn + 0.005:
            self.weight_kn = weight_kn
            self.adhesion_kn = self._adhesion_kn()

    def hook_kn(self, stage: Stage) -> float:
        return rounded_up(self.weight_kn + self.adhesion_kn * (stage == "demould"), 2)

    def _angle_deg(self, stage: Stage) -> float:
        given = self.line.sling_angle_deg
        return given.get(stage, DEFAULT_ANGLE_DEG) if isinstance(given, dict) else given

    def _equipment(self, stage: Stage) -> Equipment:
        given = self.line.equipment
        chosen = given.get(stage) if isinstance(given, dict) else given
        return chosen or ("mobile" if stage in SITE_STAGES else "overhead")

    def min_cube_mpa(self, stage: Stage) -> float:
        """What the order specifies for the stage or an earlier one."""
        return _up_to(stage, self.line.min_cube_mpa)

    def given_cube_mpa(self, stage: Stage) -> float:
        """The same of a given design."""
        return _up_to(stage, self.line.given_design.cube_mpa) if self.line.given_design else 0.0

    def cylinder_mpa(self, cube_mpa: float) -> float:
        """fck at a cube strength, and never more than the class's own."""
        return _cylinder_mpa(cube_mpa, self.line.concrete)

    def cracking_mpa(self, cube_mpa: float) -> float:
        """fctm, which light concrete lowers by η1 (EN 1992-1-1, 11.3.1)."""
        lighter = min(0.4 + 0.6 * self.density_kn_m3 / 22, 1) if self.light else 1
        return lighter * mean_tensile_mpa(self.cylinder_mpa(cube_mpa))

    def tensile_mpa(self, cube_mpa: float) -> float:
        """fctd = 0.7 fctm / 1.5."""
        return 0.7 * self.cracking_mpa(cube_mpa) / 1.5

    def modulus_mpa(self, cube_mpa: float) -> float:
        """Ecm, which light concrete lowers by ηE (EN 1992-1-1, 11.3.2)."""
        lighter = min(self.density_kn_m3 / 22, 1) ** 2 if self.light else 1
        return lighter * elastic_modulus_mpa(self.cylinder_mpa(cube_mpa))

    @property
    def weight_is_known(self) -> bool:
        return self.solid or self.line.weight_kn is not None

    def questions_of_weight(self) -> Iterator[str]:
        """What the order must still say before any load can be worked out."""
        line = self.line
        if line.question:
            yield line.question
        if is_light(line.concrete) and line.density_kn_m3 is None:
            yield f"Give the density: {line.concrete} is light concrete."
        if not self.weight_is_known:
            yield f"Give weight_kn: a piece of type {line.type} is not a solid box."

    def questions(self) -> Iterator[str]:
        """What the order must still say before the piece can be designed."""
        line = self.line
        yield from self.questions_of_weight()
        if not self.solid and line.anchor_zone is None:
            yield (
                "Give anchor_zone, the rib, leaf or solid part that takes the anchors: "
                f"a piece of type {line.type} is not a solid box."
            )
        elif line.type in SLAB_LIKE_TYPES and line.anchor_zone and not line.anchor_zone.y_mm:
            yield "Give anchor_zone.y_mm, the centre line of each rib."
        zone = line.anchor_zone
        if line.turned_on_site and zone and not (self.upright and zone.depth_mm == line.width_mm):
            yield "Turning needs anchors in the end, and anchor_zone is not a leaf that reaches over the end."

    def warnings(self) -> Iterator[str]:
        line = self.line
        solid_kn = line.solid_weight_kn(self.face)
        if self.solid and self.weight_kn < 0.9 * solid_kn:
            yield (
                f"The stated weight of {self.weight_kn:g} kN is more than 10 % under the {solid_kn:.1f} kN "
                "of the piece's volume. The design uses the stated weight."
            )
        if line.adhesion_multiple and line.adhesion_multiple < ADHESION_MULTIPLES.get(line.type, 0):
            yield f"adhesion_multiple is under the {ADHESION_MULTIPLES[line.type]:g} usual for this type."
        if line.contact_area_m2 and line.contact_area_m2 < 0.5 * self.face.area_mm2 / 1e6:
            yield "contact_area_m2 is under half the face, so little adhesion is allowed for."
        if not self.solid and not line.centre_of_gravity_mm:
            yield "The centre of gravity is that of the face. Give centre_of_gravity_mm if it is not."
        if line.type == "other" and not line.given_design and line.anchor_zone and not line.anchor_zone.y_mm:
            yield "The anchor zone is taken to lie on the centre line. Give anchor_zone.y_mm if it does not."
        if line.type == "sandwich":
            yield "A sandwich panel hangs out of plumb unless the anchors lie over its centre of gravity."
        if line.tilting_table and not self.upright:
            yield "tilting_table applies to walls and sandwich panels. This piece is lifted flat."
