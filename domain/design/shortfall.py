"""Why no anchor passed: what failed for the nearest candidates, and which figures are lacking."""

from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from domain.anchors.catalogue import SYSTEMS
from domain.anchors.system import Finding, Fitting
from domain.design.job import Scheme
from domain.design.search import Search
from domain.design.trial import Trial
from domain.elements.balance import TOLERANCE_MM
from domain.elements.surfaces import Edge, Room
from domain.handling import Stage

WORKED_THROUGH, SHOWN = 6, 3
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
                name = found.name[0].lower() + found.name[1:]
                figures = (
                    f"needs {round(found.demand, 2):g} {found.unit} and has {round(found.capacity, 2):g}"
                )
                worst.setdefault(name, f"{name}{f' at {stage}' if stage else ''} {figures}")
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
    job = search.job
    for name, objections in search.objections.items():
        if objections:
            yield f"The system {name} {', and '.join(objections)}."
    for edge, which in ((job.surface, "top"), (job.end, "end")):
        if isinstance(edge, Edge) and not edge.levels:
            yield f"The {which} edge has no square stretch for anchors, and none is rated in a sloping edge."


def nearest_misses(search: Search) -> list[Miss]:
    """The least overloaded candidates, in the most capable scheme that the piece has room for."""
    for scheme in reversed(search.schemes):
        misses = []
        for _, fitting in nsmallest(WORKED_THROUGH, _screened(search, scheme), key=lambda pair: pair[0]):
            layout = search.layout(scheme, fitting.room) or search.layout(scheme, NO_ROOM)
            if layout:
                trial = Trial(search.job, fitting, layout, scheme.rigging)
                if Scheme(2, "slings") in search.schemes[-2:] and trial.balance.off_slings_mm <= TOLERANCE_MM:
                    trial = Trial(search.job, fitting, layout, "slings")
                misses.append(Miss(trial, trial.at_full_strength(), search.not_cast_in(fitting)))
        if misses:
            misses.sort(key=lambda miss: (len(miss.not_cast_in), miss.utilisation))
            articles = [miss.trial.fitting.anchor.article for miss in misses]
            return [misses[articles.index(article)] for article in dict.fromkeys(articles)][:SHOWN]
    return []


def _screened(search: Search, scheme: Scheme) -> Iterator[tuple[float, Fitting]]:
    surface = search.job.surface
    for name in search.usable_systems():
        axial_kn, lateral_kn = search.least_loads_kn(SYSTEMS[name], scheme)
        for anchor in search.anchors[name]:
            overload = max(axial_kn / anchor.most_axial_kn, lateral_kn / (anchor.most_lateral_kn or 0.01))
            for fitting in SYSTEMS[name].fittings(anchor, search.job.task):
                room = fitting.room
                if not fitting.missing:
                    shortage = max(room.depth_mm / surface.depth_mm, 2 * room.side_mm / surface.across_mm)
                    crowding = room.spacing_mm * (scheme.anchors // 2) / surface.face.length_mm
                    yield max(overload, shortage, crowding), fitting
