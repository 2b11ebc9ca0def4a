"""Many tests at once, from the laboratory's form or the press's sheet. All are stored, or none."""

from collections.abc import Sequence
from typing import NamedTuple

from domain.curing.evidence import SpecimenTest
from domain.errors import BadInput, Fault, Rejected, TooLarge
from services.formats.press_sheet import PressOptions, read_press_sheet
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.evidence import tests_of
from services.plant.curing.specimen_sets import NewTest
from services.plant.curing.specimens import record_test
from services.store.tables.curing import Pour, PourTest

MOST_SETS = 100
_WORDS = {"tested_at": "the time of the test ", "results_mpa": "the result "}


class Entered(NamedTuple):
    pour: str
    test: NewTest
    place: str
    """Where it was typed, for its faults."""


def read_sets(plant: Plant, data: bytes, options: PressOptions) -> list[Entered]:
    """Without those that are recorded or voided already, so that a growing sheet can be sent again."""
    with plant.reading() as tx:
        sheet = read_press_sheet(data, options, PLANT.read(tx).zone)
        table, sets = sheet.table, []
        for one in sheet.sets:
            if len(one.results_mpa) < 2:
                table.fault(one.row, sheet.result_key, "a test needs two specimens or more, and this has one")
                continue
            values = one.test | {"results_mpa": one.results_mpa}
            if test := table.build(NewTest, one.row, values, {"results_mpa": sheet.result_key}):
                sets.append(Entered(one.pour, test, table.place(one.row)))
        table.check()
        new = [one for one in sets if not _recorded(tx, one)]
    if len(new) > MOST_SETS:
        raise TooLarge(f"the sheet has {len(new)} new tests, and the limit is {MOST_SETS}")
    return new


def record_sets(tx: Tx, sets: Sequence[Entered], *, by_engineer: bool) -> list[PourTest]:
    rows, faults = [], []
    for one in sets:
        try:
            if all(row.voided_at for row in _recorded(tx, one)):
                rows.append(record_test(tx, one.pour, one.test, by_engineer=by_engineer))
        except Rejected as error:
            faults += [
                Fault(one.place, f"{_WORDS.get(field, '')}{message}") for field, message in error.faults
            ]
    if faults:
        raise BadInput(faults=faults)
    return rows


def _recorded(tx: Tx, one: Entered) -> list[PourTest]:
    pour = tx.db.get(Pour, one.pour)
    body = one.test.model_dump(mode="json", include=set(SpecimenTest.model_fields))
    return [row for row in tests_of(tx, pour) if row.body == body] if pour else []
