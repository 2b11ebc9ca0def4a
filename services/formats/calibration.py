"""A laboratory's results, in CSV or xlsx, as a mix's calibration."""

import re
from collections.abc import Mapping

from pydantic import Field

from domain.curing.calibration import LabCalibration, LabResult, calibrate
from domain.curing.maturity import DEGREE_HOURS, EQUIVALENT_AGE
from domain.curing.mix import Mix, SpecimenBasis
from domain.curing.reading import Reading
from domain.errors import BadInput
from domain.model import Id, Label
from services.formats.faults import faults_in, quoted
from services.formats.json_file import validated
from services.formats.logs.options import LogOptions
from services.formats.logs.reader import read_log
from services.formats.table.columns import Column
from services.formats.table.reader import Table, read_table
from services.formats.table.units import CELSIUS, FAHRENHEIT, HOURS, Units

MAX_RESULTS = 1000
_DEGREE_HOURS = Units(
    {"°C·h": 1, "°C-hr": 1, "°C-hrs": 1, "°C-hours": 1, "Ch": 1, "°C·d": 24, "°C-days": 24}
    | dict.fromkeys(("°F·h", "°F-hr", "°F-hrs", "°F-hours"), FAHRENHEIT)
)
_STRENGTHS = {"strength_mpa": None, "cube_strength_mpa": "cube", "cylinder_strength_mpa": "cylinder"}
_MATURITIES = {"maturity": None, "degree_hours": DEGREE_HOURS, "equivalent_age": EQUIVALENT_AGE}
_COLUMNS = (
    Column("strength_mpa", "number", ("", "compressive strength", "result", "fc", "lujuus", "прочность")),
    Column("cube_strength_mpa", "number", ("cube",)),
    Column("cylinder_strength_mpa", "number", ("cylinder",)),
    Column("maturity", "number", ("kypsyys", "зрелость")),
    Column("age", "number", ("ikä", "возраст", "time"), units=HOURS),
    Column("degree_hours", "number", ("maturity", "ttf"), units=_DEGREE_HOURS),
    Column("equivalent_age", "number", ("maturity", "t_eq", "t20"), units=HOURS),
    Column(
        "temperature",
        "number",
        ("", "temp", "curing temperature", "cured at", "lämpötila", "температура"),
        units=CELSIUS,
        small=True,
    ),
    Column("remarks", aliases=("remark", "note", "notes", "comment", "comments")),
    Column("specimen", aliases=("sample", "id", "no", "koekappale", "образец")),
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


def read_calibration(data: bytes, options: CalibrationOptions, log_data: bytes | None = None) -> Mix:
    """A row for each specimen. A log of their temperatures turns their ages into maturities."""
    table = read_table(data, _COLUMNS, options, max_rows=MAX_RESULTS)
    header = table.sheet.header_row
    strength, maturity = _one_of(table, _STRENGTHS), _one_of(table, _MATURITIES)
    if strength not in table.readers:
        table.fault(header, strength, "is required, but the header has no such column")
    if maturity not in table.readers and "age" not in table.readers:
        table.fault(header, "", "needs a column for the maturity, or for the age with its unit")
    if not table.is_sound(header):
        table.check()
    keys = {"strength": strength, "maturity": maturity, "age_hours": "age", "celsius": "temperature"}
    results = [
        table.build(
            LabResult, row, {field: values[key] for field, key in keys.items() if key in values}, keys
        )
        for row, values in table.records
    ]
    table.check()
    lab = options.calibration_of(results)
    if _STRENGTHS[strength] not in (None, lab.basis):
        table.fault(header, strength, f"is not on the calibration's basis, which is {lab.basis}")
    if _MATURITIES[maturity] not in (None, lab.maturity.unit):
        table.fault(header, maturity, f"is not in {lab.maturity.unit}, the unit of {lab.maturity.function}")
    table.check()
    log = _specimens_log(log_data, options) if log_data else []
    try:
        return calibrate(lab, log)
    except BadInput as error:
        for field, cause in error.faults:
            if found := re.fullmatch(r"results\[(\d+)]\.(\w+)", field):
                table.fault(table.records[int(found[1])].row, keys[found[2]], cause)
        table.check()
        raise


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
