"""The chosen anchor beside the others that pass: steel against strength, and against hours in the mould."""

from dataclasses import dataclass
from typing import Protocol

from domain.design.result import Anchorage, Design
from services.documents.document import Grid
from services.documents.plain import system_name
from services.documents.wording import NONE, at_least, figure


class HoursToReach(Protocol):
    def __call__(self, cube_mpa: float, *, needs_b0: bool) -> float | None: ...


@dataclass(frozen=True)
class Curing:
    """A mix, and how soon it gets strong."""

    mix: str
    hours_to_reach: HoursToReach

    def hours_in_mould(self, design: Design) -> float | None:
        needs = design.stages.get("demould")
        return self.hours_to_reach(needs.required_cube_mpa, needs_b0=needs.needs_b0) if needs else None

    def with_hours(self, design: Design) -> Design:
        timed = tuple(
            one.model_copy(
                update={"hours_in_mould": self.hours_to_reach(one.required_cube_mpa, needs_b0=one.needs_b0)}
            )
            for one in design.alternatives
        )
        return design.model_copy(update={"alternatives": timed})


def hours_words(hours: float | None) -> str:
    return "which the mix does not reach" if hours is None else f"after about {at_least(hours)} h"


def choices_grid(design: Design, anchor: Anchorage, curing: Curing | None) -> Grid:
    chosen = [
        f"{anchor.count} × {anchor.article}\n{system_name(anchor.system)}, chosen",
        design.rigging or NONE,
        figure(design.load_class_kn, 1),
        figure(design.cost),
        at_least(design.stages["demould"].required_cube_mpa),
    ]
    rows = [chosen] + [
        [
            f"{one.count} × {one.article}\n{system_name(one.system)}",
            one.rigging,
            figure(one.load_class_kn, 1),
            figure(one.cost),
            at_least(one.required_cube_mpa),
        ]
        for one in design.alternatives
    ]
    columns = ["Anchors", "Rigging", "Class, kN", "Cost", "Demould at, MPa"]
    note = "Cost is for one piece, at the plant's prices."
    if curing:
        others = [one.hours_in_mould for one in curing.with_hours(design).alternatives]
        for row, hours in zip(rows, [curing.hours_in_mould(design), *others], strict=True):
            row.append("not reached" if hours is None else at_least(hours))
        columns.append("Hours in mould")
        note += f" Hours are an estimate for mix {curing.mix}, and release nothing."
    return Grid(
        heading="Alternatives",
        columns=columns,
        widths=[1] + [0] * (len(columns) - 1),
        numeric=list(range(2, len(columns))),
        rows=rows if design.alternatives or curing else [],
        note=note,
    )
