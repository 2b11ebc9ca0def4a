"""The anchor bolts' part of a sheet."""

from domain.bolts.result import BoltDesign
from domain.bolts.rules import CODE_NAMES
from services.documents.document import Block, Facts, Grid, Notes, filled
from services.documents.wording import at_least, checks_grid, figure


def bolt_blocks(design: BoltDesign) -> list[Block]:
    if (bolt := design.bolt) is None:
        return [Notes(heading="Anchor bolts: no bolt fits", items=list(design.reasons), urgent=True)]
    facts = [
        ("Bolts", f"{design.count} × {bolt.article}"),
        ("Resistances", CODE_NAMES[design.code]),
        ("Length", f"{figure(bolt.length_mm)} mm, {figure(bolt.embedment_mm)} mm in the concrete"),
        ("Source", bolt.source),
    ]
    others = Grid(
        heading="Other bolts that pass",
        columns=["Bolt", "Length, mm", "Weight, kg", "Used, %"],
        numeric=[1, 2, 3],
        rows=[
            [one.article, figure(one.length_mm), figure(one.weight_kg), at_least(100 * one.utilisation, 0)]
            for one in design.alternatives
        ],
    )
    return filled(
        [
            Facts(heading="Anchor bolts, not for lifting", items=facts),
            Notes(items=list(design.warnings), urgent=True),
            checks_grid("Checks of the bolts", design.checks),
            others,
        ]
    )
