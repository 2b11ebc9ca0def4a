"""Why no anchor passed: what failed for the nearest candidates, and which figures are lacking."""

from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from domain.anchors.catalogue import SYSTEMS
from domain.anchors.system import Finding, Fitting
from domain.design.brief import Scheme
from domain.design.search import Search
from domain.design.trial import Trial
from domain.elements.surfaces import Edge, Room
from domain.handling import DURING, Stage
from domain.rounding import rounded_down, rounded_up

SHOWN = 3
NO_ROOM = Room(1, 1, 1, 1)
"""Places anchors where they would ideally be, to measure what is lacking there."""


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
                worst.setdefault(name, f"{what} needs {needs:g} {found.unit} and has {has:g}")
        faults = [*worst.values(), *(f"not cast in with it: {bars}" for bars in self.not_cast_in)]
        scheme = Scheme(len(self.trial.layout.positions), self.trial.rigging)
        what = "; ".join(faults) or "no place was found for it"
        return f"{self.trial.fitting.anchor.article}, {scheme}: {what}."


def lacks(fitting: Fitting) -> str:
    anchor = fitting.anchor
    where = "the plant's catalogue" if SYSTEMS[anchor.system].takes_ratings else "the order"
    return (
        f"{anchor.article} ({anchor.system}) might do, but cannot be checked without "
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
        if isinstance(edge, Edge) and not edge.levels:
            yield f"The {which} edge has no square stretch for anchors, and none is rated in a sloping edge."


def nearest_misses(search: Search) -> list[Miss]:
    """The least overloaded candidates, each in the scheme that suits it best."""
    task, surface = search.brief.task, search.brief.surface
    fittings = [
        (max(fitting.room.depth_mm / surface.depth_mm, 2 * fitting.room.side_mm / surface.across_mm), fitting)
        for name in search.usable_systems()
        for anchor in search.anchors[name]
        for fitting in SYSTEMS[name].fittings(anchor, task)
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
    loads = {name: search.least_loads_kn(SYSTEMS[name], scheme) for name in search.usable_systems()}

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
