"""A pour's curing report: what was measured and tested, as the record stands now."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from sqlmodel import col, select

from domain.elements.face import Point
from services.documents.curing_plot import Curve, plot_svg
from services.documents.document import Document, Facts, Figure, Figures, Grid, Notes, Signatures, filled
from services.documents.wording import NONE, at_least, at_most, figure, moment, some_of, words
from services.plant.attention.doubts import DoubtQuery, list_doubts
from services.plant.beds.planning import plan_of
from services.plant.core.labels import plant_ids
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.evidence import tests_of
from services.plant.overview.corrections import corrections_of
from services.plant.overview.plots import PourPlot, SensorPlot, pour_plot
from services.plant.overview.pour_views import PourView, pour_view
from services.plant.overview.specimen_views import pour_test_view
from services.store.tables.curing import Pour, PourTest
from services.store.tables.orders import OrderRow, Piece


def curing_report(tx: Tx, pour_id: str) -> Document:
    row, pour, plot = tx.require(Pour, pour_id, "pour"), pour_view(tx, pour_id), pour_plot(tx, pour_id)
    plan, settings = plan_of(tx, pour_id), PLANT.read(tx)
    query = select(Piece, OrderRow.project).join(OrderRow).where(Piece.pour_id == pour_id)
    pieces = tx.db.exec(query.order_by(col(Piece.number))).all()
    doubts = [one for one in list_doubts(tx, DoubtQuery(pour=pour_id)).items if one.outcome is None]
    strength = "no evidence"
    if pour.safe_cube_mpa is not None:
        strength = f"{at_most(pour.safe_cube_mpa)} MPa cube\nby {pour.source}"
    facts = [
        ("Cast", _at(tx, pour.cast_at)),
        ("Mix", f"{pour.mix}, calibration version {pour.mix_version}" if pour.mix else "not calibrated"),
        ("Bed", plan.bed or NONE),
        ("Planned to strip", _at(tx, plan.strip_by)),
        ("Project", some_of(sorted({project for _, project in pieces if project})) or NONE),
        ("Safe strength", strength),
    ]
    warnings = [
        *(f"On hold: {hold.reason}" for hold in pour.holds),
        *(f"In doubt: {doubt.message} {doubt.consequence}" for doubt in doubts),
    ]
    blocks = filled(
        [
            Facts(items=facts),
            Notes(items=warnings, urgent=True),
            Notes(items=list(pour.why_not)),
            *_plots(plot),
            _sensors(tx, pour, plot),
            _tests(tx, tests_of(tx, row)),
            _pieces(tx, pieces),
            Notes(heading="Corrections", items=corrections_of(tx, "pour", pour_id)),
            Signatures(heading="Sign-off", roles=["Issued by"]),
        ]
    )
    return Document(
        title=f"Curing report {pour_id}",
        subtitle=". ".join(filter(None, [settings.name, f"Issued {_at(tx, tx.now)}"])),
        alarm="VOID: this pour was entered by mistake" if row.voided_at else "ON HOLD" * bool(pour.holds),
        blocks=blocks,
        footer=f"Pour {pour_id}. This report is not permission to lift.",
    )


def _at(tx: Tx, time: datetime | None) -> str:
    return moment(time.astimezone(PLANT.read(tx).zone)) if time else NONE


def _plots(plot: PourPlot) -> list[Figures]:
    def points(series: Sequence[tuple[datetime, float]]) -> list[Point]:
        return [((time - plot.cast_at).total_seconds() / 3600, value) for time, value in series]

    def runs(sensor: SensorPlot) -> list[list[Point]]:
        between_gaps = groupby(sensor.celsius, lambda one: sum(gap.end <= one[0] for gap in sensor.gaps))
        return [points(list(run)) for _, run in between_gaps]

    celsius = [Curve(sensor.id, runs(sensor)) for sensor in plot.sensors if sensor.celsius]
    strength = [Curve("Safe strength by sensors", [points(plot.safe_cube_mpa)])] * bool(plot.safe_cube_mpa)
    strength += [Curve("Tests", [points(plot.tests_cube_mpa)], dots=True)] * bool(plot.tests_cube_mpa)
    hours = max((x for curve in celsius + strength for run in curve.runs for x, _ in run), default=0)
    for mpa in sorted({need.required_cube_mpa for need in plot.needs}) if strength else ():
        strength.append(Curve(f"Needed: {at_least(mpa)} MPa", [[(0, mpa), (hours, mpa)]], level=True))
    drawn = [
        ("Strength", strength, "MPa", "Cube strength, by hours since casting."),
        ("Temperature", celsius, "°C", "Accepted readings. A gap earns nothing."),
    ]
    return [
        Figures(
            heading=name, items=[Figure(svg=plot_svg(name, curves, hours=hours, unit=unit), caption=says)]
        )
        for name, curves, unit, says in drawn
        if curves
    ]


def _sensors(tx: Tx, pour: PourView, plot: PourPlot) -> Grid:
    plots, rows = {sensor.id: sensor for sensor in plot.sensors}, []
    for probe in (*pour.sensors, *filter(None, [pour.yard_sensor])):
        drawn = plots[probe.id]
        celsius = [value for _, value in drawn.celsius]
        state = "yard air" if drawn.in_yard_air else words(probe.state.replace("discounted", "excluded"))
        rows.append(
            [
                f"{probe.id}\n{state}" + (f": {probe.discounted_for}" if probe.discounted_for else ""),
                f"{figure(min(celsius), 1)} to {figure(max(celsius), 1)} °C" if celsius else NONE,
                f"{figure(probe.maturity, 1)} {pour.maturity_unit}",
                f"{probe.readings}\nset aside: {sum(probe.set_aside.values())}, gaps: {len(drawn.gaps)}",
                _at(tx, probe.last_reading_at),
            ]
        )
    return Grid(heading="Sensors", columns=["Sensor", "Range", "Maturity", "Readings", "Last"], rows=rows)


def _tests(tx: Tx, stored: Sequence[PourTest]) -> Grid:
    rows = []
    for row in stored:
        test = pour_test_view(tx, row)
        note = "below the sensors' strength" * (row.contradicts_cube_mpa is not None)
        results = f"{', '.join(map(figure, test.results_mpa))} MPa, {words(test.basis)}"
        rows.append([_at(tx, test.tested_at), results, row.entered_by, "VOID" if row.voided_at else note])
    return Grid(
        heading="Tests",
        columns=["Tested", "Results", "Entered by", "Note"],
        rows=rows,
        flagged=[index for index, row in enumerate(rows) if row[-1]],
    )


def _pieces(tx: Tx, pieces: Sequence[tuple[Piece, str]]) -> Grid:
    ids = plant_ids(tx, (piece.id for piece, _ in pieces))
    rows = [
        [
            f"{piece.id}\n{ids.get(piece.id, '')}".strip(),
            piece.mark + ", scrapped" * (piece.scrapped_at is not None),
            f"{piece.order_id}\n{project}".strip(),
            _at(tx, piece.demoulded_at),
        ]
        for piece, project in pieces
    ]
    return Grid(heading="Pieces", columns=["Piece", "Mark", "Order", "Out of its mould"], rows=rows)
