"""Why no anchor passed: what failed for the nearest candidates, and which figures are lacking."""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from domain.anchors.catalogue import system_of
from domain.anchors.system import Finding, Fitting
from domain.checks import Check
from domain.design.brief import Scheme
from domain.design.layouts import NO_ROOM
from domain.design.result import DesignStatus
from domain.design.search import Search
from domain.design.trial import Trial
from domain.elements.body import LINEAR_TYPES
from domain.elements.edge import Edge
from domain.elements.room import Room
from domain.elements.surfaces import TopFace
from domain.handling import DURING, Stage
from domain.rounding import rounded_down, rounded_up

SHOWN = 3
LEAST_ROOM = Room(100, 1, 100, 1)


class Miss(NamedTuple):
    trial: Trial
    findings: list[tuple[Stage | None, Finding]]
    not_cast_in: list[str]

    @property
    def utilisation(self) -> float:
        return max(finding.utilisation for _, finding in self.findings)

    def __str__(self) -> str:
        worst: dict[str, str] = {}
        for stage, found in sorted(self.findings, key=lambda pair: -pair[1].utilisation):
            if not found.passed:
                name = found.name.lower().replace("russian", "Russian")
                what = name if stage is None or name.startswith(stage) else f"{name} {DURING[stage]}"
                needs, has = rounded_up(found.demand, 2), rounded_down(found.capacity, 2)
                worst.setdefault(name, f"{what} {_short_by(needs, has, found.unit)}")
        faults = [*worst.values(), *(f"not cast in with it: {bars}" for bars in self.not_cast_in)]
        scheme = Scheme(len(self.trial.layout.positions), self.trial.rigging)
        what = "; ".join(faults) or "no place was found for it"
        return f"{self.trial.fitting.anchor.article}, {scheme}{self.trial.brief.way}: {what}."


def _short_by(needs: float, has: float, unit: str) -> str:
    if unit == "°":
        return f"is {needs:g}° and must be under 15°"
    return (
        f"needs {needs:g} {unit} and has {has:g}" if unit else f"needs a factor of {needs:g} and has {has:g}"
    )


def shortfall(failed: Sequence[Search]) -> tuple[DesignStatus, list[str], tuple[Check, ...]]:
    """Of the piece as it was ordered, and of each way to pitch it."""
    searches = [
        search
        for search in failed
        if search.brief.way._replace(pick=None) == failed[0].brief.way._replace(pick=None)
    ]
    first = searches[0]
    misses = [
        miss for search in searches for miss in nearest_misses(search)[: SHOWN if len(searches) == 1 else 2]
    ]
    if not first.brief.way.single:
        misses += [
            miss for search in failed if search.brief.way.single for miss in nearest_misses(search)[:1]
        ]
    reasons = [*obstacles(first), *map(str, misses), *map(lacks, first.incomplete.values())]
    checks = tuple(finding.as_check(stage) for miss in misses[:1] for stage, finding in miss.findings)
    return "needs_input" if first.held_up() else "no_fit", reasons or [_no_place(first)], checks


def _no_place(search: Search) -> str:
    if search.layout(search.schemes[-1], NO_ROOM) is None:
        return f"The piece has no place for {search.schemes[-1]} about its centre of gravity."
    line = search.brief.piece.line
    uses = {
        rating.use for anchors in search.anchors.values() for anchor in anchors for rating in anchor.ratings
    }
    if uses == {"slab"} and line.type in LINEAR_TYPES and "slab" not in search.brief.surface.uses:
        return (
            f"The anchor is rated only for slabs. A {line.type} needs one from the maker's beam table, "
            "unless it is at least three times as wide as it is deep."
        )
    return "None of the anchors is rated for this kind of piece and pull, with all the figures that it needs."


def lacks(fitting: Fitting) -> str:
    anchor = fitting.anchor
    where = "the plant's catalogue" if system_of(anchor).takes_ratings else "the order"
    hope = " might do, but" if fitting.can_be_tried else ""
    return (
        f"{anchor.article} ({anchor.system}){hope} cannot be checked without "
        f"{', '.join(fitting.missing)}. Supply what is missing in {where}."
    )


def obstacles(search: Search) -> Iterator[str]:
    """What rules out a whole system, or the piece's shape."""
    brief = search.brief
    for name, objections in search.objections.items():
        if objections:
            yield f"The system {name} {', and '.join(objections)}."
    highest = max(brief.floors.values())
    if highest.cube_mpa > brief.piece.class_cube_mpa:
        yield f"{brief.piece.line.concrete} never reaches {highest.why} of {highest.cube_mpa:g} MPa cube."
    for edge, which in ((brief.surface, "top"), (brief.end, "end")):
        if isinstance(edge, Edge) and not edge.levels and not edge.slopes:
            seat = ", and is too steep for a level seat" if edge.takes_seats else ""
            yield f"The {which} edge has no square stretch{seat}. No anchor is rated in a sloping edge."
    if isinstance(edge := brief.surface, Edge) and edge.face.barred and not _has_both_sides(edge):
        whole = Edge(edge.face.whole, edge.centre_mm, edge.across_mm, edge.depth_mm, takes_seats=True)
        if _has_both_sides(whole):
            yield (
                "A recess takes up the top edge on one side of the centre of gravity, or on both. No anchor "
                "may stand in a recess. If a pocket goes through the whole thickness, enter it as an opening."
            )
    if isinstance(top := brief.surface, TopFace):
        y_mm, reach_mm = top.centre_mm[1], top.across_mm / 2
        if not top.ribs_mm[0] - reach_mm < y_mm < top.ribs_mm[-1] + reach_mm:
            yield (
                f"The centre of gravity, at y = {y_mm:.0f} mm, lies outside the anchor zone. "
                "The piece cannot hang level from anchors in that zone."
            )


def _has_both_sides(edge: Edge) -> bool:
    """Whether the smallest of anchors would find a place on each side of the centre of gravity."""
    found = [stretch for lane in edge.lanes(1, LEAST_ROOM) for stretch in lane]
    x_mm = edge.centre_mm[0]
    return any(one.start < x_mm for one in found) and any(one.stop > x_mm for one in found)


def nearest_misses(search: Search) -> list[Miss]:
    """The least overloaded candidates, each in the scheme that suits it best."""
    task, surface = search.brief.task, search.brief.surface
    fittings = [
        (max(fitting.room.depth_mm / surface.depth_mm, 2 * fitting.room.side_mm / surface.across_mm), fitting)
        for name in search.usable_systems()
        for anchor in search.anchors[name]
        for fitting in search.systems[name].fittings(anchor, task)
        if not fitting.missing
    ]
    misses = [
        Miss(trial, trial.at_full_strength(), search.not_cast_in(trial.fitting))
        for scheme in search.schemes
        for trial in _most_promising(search, scheme, fittings)
    ]
    misses.sort(key=lambda miss: (len(miss.not_cast_in), miss.utilisation))
    articles = [miss.trial.fitting.anchor.article for miss in misses]
    return [misses[articles.index(article)] for article in dict.fromkeys(articles)][:SHOWN]


def _most_promising(search: Search, scheme: Scheme, fittings: list[tuple[float, Fitting]]) -> Iterator[Trial]:
    """`fittings` holds each with how many times over it needs the piece's depth or width."""
    loads = {name: search.least_loads_kn(search.systems[name], scheme) for name in search.usable_systems()}

    def overload(entry: tuple[float, Fitting]) -> float:
        shortage, fitting = entry
        anchor = fitting.anchor
        axial_kn, lateral_kn = loads[anchor.system]
        crowding = fitting.room.spacing_mm * (scheme.anchors // 2) / search.brief.surface.face.length_mm
        return max(
            shortage, crowding, axial_kn / anchor.most_axial_kn, lateral_kn / (anchor.most_lateral_kn or 0.01)
        )

    for _, fitting in nsmallest(SHOWN, fittings, key=overload):
        if layout := search.layout(scheme, fitting.room) or search.layout(scheme, NO_ROOM):
            yield Trial(search.brief, fitting, layout, scheme.rigging)
