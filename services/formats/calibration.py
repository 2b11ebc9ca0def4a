"""A laboratory's results, in CSV or xlsx, as a mix's calibration."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from pydantic import Field

from domain.curing.calibration import LabCalibration, LabResult, calibrate
from domain.curing.maturity import DEGREE_HOURS, EQUIVALENT_AGE
from domain.curing.mix import Mix, SpecimenBasis
from domain.curing.reading import Reading
from domain.errors import BadInput
from domain.model import Id, Label
from services.formats.break_sheet import BREAKS, SHEET_COLUMNS, specimens
from services.formats.faults import faults_in, quoted
from services.formats.json_file import validated
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import read_log
from services.formats.table.columns import Column
from services.formats.table.reader import Table, read_table
from services.formats.table.units import CELSIUS, FAHRENHEIT, HOURS, MPA, Units

MAX_RESULTS = 1000
_DEGREE_HOURS = Units(
    {"°C·h": 1, "°C-hr": 1, "°C-hrs": 1, "°C-hours": 1, "Ch": 1, "°C·d": 24, "°C-days": 24}
    | dict.fromkeys(("°F·h", "°F-hr", "°F-hrs", "°F-hours"), FAHRENHEIT)
)
_STRENGTHS = {"strength_mpa": None, "cube_strength_mpa": "cube", "cylinder_strength_mpa": "cylinder"}
_STRENGTH_NAMES = ("", "compressive strength", "result", "fc", "lujuus", "прочность")
_MEAN_NAMES = ("average", "avg", "average strength", "avg strength", "mean strength", "keskiarvo", "среднее")
_MATURITIES = {"maturity": None, "degree_hours": DEGREE_HOURS, "equivalent_age": EQUIVALENT_AGE}
_COLUMNS = (
    Column("strength_mpa", "any", _STRENGTH_NAMES, units=MPA),
    Column("cube_strength_mpa", "any", ("cube",), units=MPA),
    Column("cylinder_strength_mpa", "any", ("cylinder",), units=MPA),
    Column("mean_mpa", "any", _MEAN_NAMES, units=MPA),
    Column("maturity", "number", ("kypsyys", "зрелость")),
    Column("degree_hours", "number", ("maturity", "ttf"), units=_DEGREE_HOURS),
    Column("equivalent_age", "number", ("maturity", "t_eq", "t20"), units=HOURS),
    Column(
        "temperature",
        "number",
        ("", "temp", "curing temperature", "cured at", "lämpötila", "температура"),
        units=CELSIUS,
        small=True,
    ),
    *SHEET_COLUMNS,
)


class CalibrationOptions(LogOptions):
    """What a table of results does not say, as a flat form. `channel`, `unit` and `zone` are the log's."""

    id: Id = Field(description="The mix.", examples=["C30-rapid"])
    function: Label = Field(description="The maturity function.", examples=["en1992"])
    datum_celsius: float | None = Field(None, description="For nurse_saul.")
    q_kelvin: float | None = Field(None, description="For arrhenius.")
    c_value: float | None = Field(None, description="For nen5970.")
    basis: SpecimenBasis
    cured_at_celsius: float | None = Field(
        None, description="Unless the table or a log gives it.", examples=[20]
    )
    margin: float | None = None
    max_celsius: float | None = None

    def calibration_of(self, results: object) -> LabCalibration:
        function = self.model_dump(
            include={"function", "datum_celsius", "q_kelvin", "c_value"}, exclude_none=True
        )
        rest = self.model_dump(
            include={"id", "basis", "cured_at_celsius", "margin", "max_celsius"}, exclude_none=True
        )
        return validated(LabCalibration, {**rest, "maturity": function, "results": results})


class CalibrationFile(NamedTuple):
    mix: Mix
    notes: list[str]
    """What was passed over."""


def read_calibration_file(
    data: bytes, options: CalibrationOptions, log_data: bytes | None = None
) -> CalibrationFile:
    """A log of the specimens' temperatures turns their ages into maturities."""
    table = read_table(data, _COLUMNS, options, max_rows=MAX_RESULTS)
    header, given = table.sheet.header_row, table.readers.keys()
    strength, maturity = _one_of(table, _STRENGTHS), _one_of(table, _MATURITIES)
    # Beside a column of single results, a set's average says nothing more.
    if strength not in given and "mean_mpa" in given:
        strength = "mean_mpa"
    if given.isdisjoint((strength, *BREAKS)):
        table.fault(header, strength, "is required, but the header has no such column")
    if given.isdisjoint((maturity, "age")) and not given >= {"cast", "tested"}:
        table.fault(header, "", "needs a column for the maturity, or for the age with its unit")
    if not table.is_sound(header):
        table.check()
    notes: list[str] = []
    results, places = [], []
    for (row, values), key, mpa, age in specimens(table, strength, options, notes):
        keys = {"strength": key, "maturity": maturity, "age_hours": "age", "celsius": "temperature"}
        figures = {field: values.get(column) for field, column in keys.items()}
        results.append(table.build(LabResult, row, figures | {"strength": mpa, "age_hours": age}, keys))
        places.append((row, keys))
    table.check()
    if len(results) < 2:
        raise BadInput(" ".join(["a calibration needs at least two results.", *notes]))
    lab = options.calibration_of(results)
    for key in (strength, *(key for key in BREAKS if key in given)):
        if _basis_of(table, key) not in (None, lab.basis):
            table.fault(header, key, f"is not on the calibration's basis, which is {lab.basis}")
    if _MATURITIES[maturity] not in (None, lab.maturity.unit):
        table.fault(header, maturity, f"is not in {lab.maturity.unit}, the unit of {lab.maturity.function}")
    table.check()
    log = _specimens_log(log_data, options) if log_data else []
    try:
        return CalibrationFile(calibrate(lab, log), notes)
    except BadInput as error:
        for field, cause in error.faults:
            if found := re.fullmatch(r"results\[(\d+)]\.(\w+)", field):
                row, keys = places[int(found[1])]
                table.fault(row, keys[found[2]], cause)
        table.check()
        raise


def _basis_of(table: Table, key: str) -> str | None:
    if key not in BREAKS:
        return _STRENGTHS.get(key)
    heading = table.sheet.headings[table.readers[key].index].casefold()
    return "cube" if heading.startswith("cube") else "cylinder" if heading.startswith("cyl") else None


def _specimens_log(data: bytes, options: LogOptions) -> list[Reading]:
    try:
        log = read_log(data, options.model_copy(update={"sheet": None}))
    except BadInput as error:
        raise faults_in("log", error) from None
    if len(log.readings) > 1:
        names = ", ".join(map(quoted, log.readings))
        raise BadInput(
            f"has the probes {names}; choose the specimens' with the option 'channel'", field="log"
        )
    (readings,) = log.readings.values()
    if min(reading.time for reading in readings) > log.start:
        raise BadInput("must have a reading in its first row, when the specimens were cast", field="log")
    return readings


def _one_of(table: Table, keys: Mapping[str, object]) -> str:
    given = [key for key in keys if key in table.readers]
    for key in given[1:]:
        table.fault(table.sheet.header_row, key, f"says what {given[0]} says; keep one of the two columns")
    return next(iter(given or keys))
