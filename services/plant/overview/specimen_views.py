"""A pour's tests as they are shown."""

from datetime import datetime

from pydantic import Field

from domain.curing.evidence import SpecimenTest
from services.plant.attention.doubts import DoubtView, doubts_on, open_doubts
from services.plant.core.tx import Tx
from services.plant.curing.evidence import tests_of
from services.plant.curing.specimen_sets import set_of
from services.store.tables.curing import Pour, PourTest


class PourTestView(SpecimenTest):
    pour: str
    number: int = Field(description="From 1 in each pour, in the order entered.")
    lowest_cube_mpa: float
    entered_at: datetime
    entered_by: str
    contradicts_cube_mpa: float | None = Field(
        description="The sensors' safe strength then, if that was higher."
    )
    sensor: str | None
    maturity: float | None = Field(description="The specimens' own, if their sensor read without a gap.")
    pours: list[str] = Field(description="All that share it, first the one its specimens were made with.")
    in_doubt: bool = Field(description="Also after its doubt has closed by itself.")
    doubts: list[DoubtView]
    voided_at: datetime | None
    voided_by: str | None
    voided_for: str | None
    void_in_doubt: bool = Field(description="What it held back stays so, until the void is confirmed.")


def pour_test_views(tx: Tx, pour: Pour) -> list[PourTestView]:
    return [_view(tx, pour, row, number) for number, row in enumerate(tests_of(tx, pour), 1)]


def pour_test_view(tx: Tx, row: PourTest) -> PourTestView:
    pour = tx.require(Pour, row.pour_id, "pour")
    return _view(tx, pour, row, [one.id for one in tests_of(tx, pour)].index(row.id) + 1)


def _view(tx: Tx, pour: Pour, row: PourTest, number: int) -> PourTestView:
    test = SpecimenTest.model_validate(row.body)
    same = (
        "entered_at",
        "entered_by",
        "contradicts_cube_mpa",
        "maturity",
        "voided_at",
        "voided_by",
        "voided_for",
    )
    return PourTestView(
        **dict(test),
        **{name: getattr(row, name) for name in same},
        pour=pour.id,
        number=number,
        lowest_cube_mpa=test.cube_mpa,
        sensor=row.sensor_id,
        pours=[one.pour_id for one in set_of(tx, row) if row.voided_at or not one.voided_at],
        doubts=open_doubts(tx, pour_id=pour.id, test_id=row.id) if pour.doubted_at else [],
        in_doubt=bool(pour.doubted_at and doubts_on(tx, pour_id=pour.id, test_id=row.id)),
        void_in_doubt=bool(row.void_in_doubt),
    )
