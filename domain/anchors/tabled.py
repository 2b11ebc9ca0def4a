"""Bought anchors, whose loads and distances are read from the maker's tables."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import inf
from typing import NamedTuple

from domain.anchors.detailing import Reinforcement
from domain.anchors.load_rules import Pull
from domain.anchors.ratings import Anchor, Rating
from domain.anchors.system import COVER_MM, AnchorSystem, Capacity, Fitting, StrengthFloor, Task
from domain.elements.room import Room, Use
from domain.handling import Stage

FULL_LOAD_TO_DEG = 30.0


class Slung(NamedTuple):
    """All that a table's row needs to know of a piece, to say what figures and room it takes."""

    angle_deg: float
    lateral: bool


class TabledFitting(Fitting):
    needed: tuple[str, ...] = ("cube_mpa", "axial_kn", "length_mm", "thickness_mm", "edge_mm", "spacing_mm")
    divisor = 1.0
    """What the table's loads are divided by."""
    angled_from_deg = inf
    """The sling angle past which a bar is added."""

    def __init__(self, anchor: Anchor, rating: Rating, task: Task) -> None:
        super().__init__(anchor, rating, task)
        detailing = task.detailing
        self.slung, self.missing, self.room = _needs(
            type(self), rating, detailing.angle_deg, detailing.lateral
        )
        self._capacities: dict[tuple[bool, float, float], Capacity] = {}
        self.length_mm = rating.length_mm
        self.least_cube_mpa = rating.cube_mpa or 0.0

    @classmethod
    def figures_needed(cls, rating: Rating, slung: Slung) -> Iterator[str]:
        yield from cls.needed
        yield "coupling"

    @classmethod
    def room_by(cls, rating: Rating, slung: Slung) -> Room:
        """A missing figure counts as nothing here, to tell whether the rest of the anchor would fit."""
        thickness, edge, spacing = rating.thickness_mm or 0, rating.edge_mm or 0, rating.spacing_mm or 0
        depth = (rating.length_mm or 0) + COVER_MM
        if rating.use == "slab":
            return Room(max(depth, thickness), edge, edge, spacing)
        if slung.lateral:
            thickness = max(thickness, rating.tilt_thickness_mm or 0)
            spacing = max(spacing, rating.tilt_spacing_mm or 0)
        return Room(max(depth, rating.height_mm or 0), thickness / 2, edge, spacing)

    @property
    def in_a_wall(self) -> bool:
        """A slab table does not cover a pull across one rib of several, towards its free side."""
        return self.rating.use == "wall" or (super().in_a_wall and self.task.surface.ribbed)

    @property
    def built_for_sideways_pull(self) -> bool:
        return self.slung.lateral

    def floors(self, stage: Stage) -> Iterator[StrengthFloor]:
        yield _rated_minimum(self.least_cube_mpa, self.anchor.article)

    def capacity(self, pull: Pull, seat: Room, cube_mpa: float) -> Capacity:
        case = pull.lateral, pull.angle_deg, cube_mpa
        if (known := self._capacities.get(case)) is None:
            known = self._capacities[case] = self._best_column(pull, cube_mpa)
        return known

    def _best_column(self, pull: Pull, cube_mpa: float) -> Capacity:
        """By the best column at or below the strength that asks for no more room or bars than this one."""
        best_kn, best_formula = 0.0, "no rating for this pull at this angle and strength"
        for rating in self.anchor.ratings:
            if (rating.cube_mpa or 0) > cube_mpa or not (rating is self.rating or self._covers(rating)):
                continue
            if rating.max_angle_deg is not None and pull.angle_deg > rating.max_angle_deg:
                continue
            if pull.lateral:
                kn, formula = rating.lateral_kn, "rated lateral load"
            elif pull.angle_deg > FULL_LOAD_TO_DEG and rating.angled_kn:
                kn, formula = rating.angled_kn, "rated load past 30°"
            else:
                kn, formula = rating.axial_kn, "rated load"
            if kn and kn / self.divisor > best_kn:
                best_kn = kn / self.divisor
                best_formula = formula if self.divisor == 1 else f"{formula}/{self.divisor:g}"
        return Capacity(best_kn, best_formula, {})

    def _covers(self, other: Rating) -> bool:
        own = self.rating
        bars = ("mesh", "anchorage_bar", "angled_bar", "lateral_bar")
        return (
            other.use == own.use
            and all(getattr(other, name) is not None for name in self.figures_needed(own, self.slung))
            and all(getattr(other, bar) in (None, getattr(own, bar)) for bar in bars)
            and all(
                theirs <= ours
                for theirs, ours in zip(self.room_by(other, self.slung), self.room, strict=True)
            )
        )

    def angled_bar(self) -> str | None:
        if self.task.detailing.angle_deg <= self.angled_from_deg:
            return None
        return self.rating.angled_bar or "size from the maker's instructions"

    def reinforcement(self) -> Iterator[Reinforcement]:
        rating = self.rating
        lateral_bar = rating.lateral_bar or "size from the maker's instructions"
        for purpose, description in (
            ("Mesh round the anchor", rating.mesh),
            ("Anchorage bar, part of the anchor", rating.anchorage_bar),
            ("Angled pull bar, against the anchor and opposite the pull", self.angled_bar()),
            ("Lateral pull bar", lateral_bar if self.task.detailing.lateral else None),
        ):
            if description:
                yield _shared_bars(purpose=purpose, description=description, source=rating.source)

    def warnings(self) -> Iterator[str]:
        if self.task.detailing.lateral and self.rating.tilt_thickness_mm is None:
            yield (
                "The least thickness for lateral pull is not in the catalogue, so that for axial pull is "
                "used. Check it against the maker's data sheet."
            )


@lru_cache(maxsize=1024)
def _rated_minimum(cube_mpa: float, article: str) -> StrengthFloor:
    return StrengthFloor(cube_mpa, f"the rated minimum of {article}")


_shared_bars = lru_cache(maxsize=1024)(Reinforcement)


@lru_cache(maxsize=4096)
def _needs(
    kind: type[TabledFitting], rating: Rating, angle_deg: float, lateral: bool
) -> tuple[Slung, tuple[str, ...], Room]:
    """With the figures that are missing, and the room that it takes."""
    slung = Slung(angle_deg, lateral)
    missing = tuple(name for name in kind.figures_needed(rating, slung) if getattr(rating, name) is None)
    return slung, missing, kind.room_by(rating, slung)


class TabledSystem(AnchorSystem):
    takes_ratings = True
    fitting: type[TabledFitting] = TabledFitting

    def anchor(self, system: str, article: str, ratings: Sequence[Rating]) -> Anchor:
        """An anchor with no load on record is never screened out: the design must say that it lacks one."""
        loads = [rating.axial_kn / self.fitting.divisor for rating in ratings if rating.axial_kn]
        lateral_kn = max(rating.lateral_kn or 0 for rating in ratings) / self.fitting.divisor
        by_strength = tuple(sorted(ratings, key=lambda rating: rating.cube_mpa or 0))
        sections = tuple(dict.fromkeys(map(self.least_section, ratings)))
        least_kn, most_kn = min(loads, default=0), max(loads, default=inf)
        return Anchor(system, article, by_strength, least_kn, most_kn, lateral_kn, sections)

    def least_section(self, rating: Rating) -> tuple[Use, float, float]:
        """A straight pull takes the least room."""
        room = self.fitting.room_by(rating, Slung(angle_deg=0, lateral=False))
        return "slab" if rating.use == "slab" else "wall", room.depth_mm, 2 * room.side_mm

    def fittings(self, anchor: Anchor, task: Task) -> Iterator[Fitting]:
        for rating in anchor.ratings:
            if rating.use in task.surface.uses and (rating.use == "wall" or not task.detailing.lateral):
                yield self.fitting(anchor, rating, task)
