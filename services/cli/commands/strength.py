import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

from domain.curing.log import LogAssessment, assess_log
from domain.curing.mix import Mix
from domain.errors import BadInput
from domain.rounding import rounded_down
from services.cli.files import Dates, Decimal, Encoding, Ignore, SheetName, paragraph, read_mix, show, table
from services.cli.options import AsJson
from services.formats.json_file import validated
from services.formats.limits import MAX_TABLE_BYTES, read_file
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import Log, read_log


def command(
    log_file: Annotated[Path, typer.Argument(metavar="LOG", help="A logger's CSV or xlsx file.")],
    mix_file: Annotated[Path, typer.Option("--mix", metavar="FILE", help="The mix's calibration, in JSON.")],
    channel: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A probe to read; repeatable. By default, all but air."),
    ] = None,
    hours: Annotated[float | None, typer.Option(metavar="H", help="Stop this long after casting.")] = None,
    as_json: AsJson = False,
    unit: Annotated[
        Literal["C", "F"] | None,
        typer.Option(case_sensitive=False, help="°C or °F, if the log does not say."),
    ] = None,
    zone: Annotated[
        str | None, typer.Option(metavar="NAME", help="The logger's time zone, as Europe/Helsinki or +03:00.")
    ] = None,
    ignore: Ignore = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
) -> None:
    """Print the safe strength that a temperature log shows. The concrete was cast at its first row."""
    if hours is not None and not 0 <= hours <= 100_000:
        raise BadInput("must be 0 to 100000", field="hours")
    given = {"channel": channel or (), "ignore": ignore or (), "unit": unit, "zone": zone, "dates": dates}
    options = validated(LogOptions, given | {"decimal": decimal, "encoding": encoding, "sheet": sheet})
    mix = read_mix(mix_file, encoding)
    log = read_log(read_file(log_file, MAX_TABLE_BYTES), options)
    readings = log.readings if hours is None else log.until(hours)
    assessment = assess_log(readings, mix, log.start)
    end = max((reading.time for probe in readings.values() for reading in probe), default=log.start)
    age_hours = (end - log.start).total_seconds() / 3600
    if as_json:
        about = {"hours": round(age_hours, 4), "left_out": log.left_out, "notes": log.notes}
        show(json.dumps(assessment.model_dump(mode="json") | about, indent=2))
    else:
        show("\n".join(_report(assessment, mix, log, age_hours)))


def _report(assessment: LogAssessment, mix: Mix, log: Log, age_hours: float) -> Iterator[str]:
    strength = "none" if assessment.safe_cube_mpa is None else f"{_mpa(assessment.safe_cube_mpa)} MPa"
    yield paragraph(f"Safe cube strength after {age_hours:.1f} h: {strength}")
    yield paragraph(f"Mix {mix.id}, less a margin of {mix.margin * 100:g} %. The weakest sensor decides.")
    yield ""
    rows = [("Sensor", f"Maturity, {assessment.maturity_unit}", "Safe cube, MPa", "Readings")]
    rows += [(s.id, f"{s.maturity:.2f}", _mpa(s.safe_cube_mpa), str(s.readings)) for s in assessment.sensors]
    yield from table(rows, "<>>>")
    remarks = [("Hold", hold) for hold in assessment.holds]
    remarks += [("Warning", warning) for warning in assessment.warnings]
    for sensor in assessment.sensors:
        if sensor.safe_cube_mpa == 0:
            first = f"{mix.points[0].maturity:g}"
            remarks.append(
                ("Too early", f"{sensor.id} is short of the calibration's first result, at {first}.")
            )
        remarks += [
            ("Set aside", f"{n} of {sensor.id}: {why.meaning}.") for why, n in sensor.set_aside.items()
        ]
        if sensor.gaps:
            lost = sum((gap.end - gap.start).total_seconds() for gap in sensor.gaps) / 3600
            remarks.append(("Gaps", f"{len(sensor.gaps)} in {sensor.id}: {lost:.1f} h earned nothing."))
    for why in dict.fromkeys(log.left_out.values()):
        names = ", ".join(name for name, reason in log.left_out.items() if reason == why)
        remarks.append(("Left out", f"{names} ({why})"))
    remarks += [("Note", note) for note in log.notes]
    if remarks:
        yield ""
        yield from table(remarks, "<<")


def _mpa(mpa: float | None) -> str:
    """Never rounded up to a whole tenth, so that 14.996 does not read as the 15 that a lift needs."""
    return "none" if mpa is None else f"{min(mpa, rounded_down(mpa) + 0.09):.2f}"
