"""A piece, and what each of its lifts needs."""

import math
from dataclasses import dataclass, field, replace

STAGES = ("demould", "yard", "site")
JENKA_KN = {12: 5, 14: 8, 16: 12, 18: 16, 20: 20, 24: 25, 30: 40}
DYNAMIC_FACTOR = {"overhead": 1.2, "tower": 1.2, "mobile": 1.4, "flat_terrain": 2.5, "rough_terrain": 4.0}
BEAM_ADHESION_KN = 2.38 * 0.5


@dataclass(frozen=True)
class Needs:
    """One stage of a lifting sheet."""

    cube_mpa: float
    b0: bool
    coupling: str
    count: int
    leg_kn: float
    sideways_kn: float
    whole_kn: float
    equalised: bool
    equipment: tuple
    tilting_table: bool


@dataclass(eq=False)
class Piece:
    order: str
    line: dict
    id: str = ""
    revision: int = 0
    awaits_design: bool = True
    sheet: dict = field(default_factory=dict)
    built_kn: float = 0
    pour: object = None
    """The one that it is truly in."""
    confirmed: bool = False
    held: bool = False
    done: list = field(default_factory=list)
    in_hand: bool = False
    """It is about to be cast, so the office leaves its order alone."""

    @property
    def class_cube_mpa(self):
        return int(self.line["concrete"].partition("/")[2])

    @property
    def is_weighed_beam(self):
        """On Jenka sockets. Its loads are worked out here, since its revisions change its weight."""
        return "weight_kn" in self.line

    @property
    def next_stage(self):
        return STAGES[min(len(self.done), 2)]

    def needs(self, stage):
        stated = self.sheet[stage]
        if not self.is_weighed_beam:
            return replace(stated, cube_mpa=max(stated.cube_mpa, self.line["min_cube_mpa"]))
        factor = 1.4 if stage == "site" else 1.2
        whole_kn = max(self.line["weight_kn"], self.built_kn) + BEAM_ADHESION_KN * (stage == "demould")
        return Needs(
            cube_mpa=max(15, self.line["min_cube_mpa"]),
            b0=False,
            coupling=stated.coupling,
            count=2,
            leg_kn=factor * whole_kn / 2 / math.cos(math.radians(30)),
            sideways_kn=0,
            whole_kn=whole_kn,
            equalised=False,
            equipment=tuple(name for name, jolt in DYNAMIC_FACTOR.items() if jolt <= factor),
            tilting_table=False,
        )

    def anchors_pass(self):
        if not self.is_weighed_beam:
            return True
        size = int(self.sheet["demould"].coupling.removeprefix("jenka-"))
        return all(self.needs(stage).leg_kn <= JENKA_KN[size] for stage in STAGES)
