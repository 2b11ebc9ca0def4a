"""What the standing doubts leave out of one pour's evidence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import col, select

from domain.curing.evidence import SpecimenTest
from domain.curing.reading import to_ms
from domain.curing.tally import Totals
from domain.doubts.withholding import Stretch
from services.plant.attention.doubts import TEST_VOID, bearing_on
from services.plant.core.tx import Tx, once_a_snapshot
from services.plant.mixes.calibrations import calibration_by_id
from services.plant.sensors.known import NO_END
from services.store.tables.curing import Pour, PourTest
from services.store.tables.doubts import DoubtRow, Withheld
from services.store.tables.sensors import Probe


@dataclass(frozen=True)
class Withholding:
    doubts: tuple[DoubtRow, ...] = ()
    """Those not yet settled."""
    stretches: tuple[tuple[int | None, str | None, Stretch], ...] = ()
    """Each with its doubt's id, and with its sensor unless it is for all."""
    contradiction_voided: bool = False
    until: datetime | None = None

    def stretches_of(self, probe: Probe) -> list[Stretch]:
        return [stretch for _, sensor_id, stretch in self.stretches if sensor_id in (None, probe.sensor_id)]

    def tests_among(self, rows: Sequence[PourTest], *, in_doubt: bool) -> tuple[SpecimenTest, ...]:
        """Those that count, or those in doubt, which include one whose voiding is."""
        doubted = {doubt.test_id for doubt in self.doubts}
        chosen = (row for row in rows if (row.id in doubted) == in_doubt and (in_doubt or not row.voided_at))
        tests = (SpecimenTest.model_validate(row.body) for row in chosen)
        return tuple(test for test in tests if self.until is None or test.tested_at <= self.until)

    @property
    def doubts_calibration(self) -> bool:
        return any(doubt.pour_id is None for doubt in self.doubts)

    def if_all_confirmed(self) -> "Withholding":
        unsettled = {doubt.id for doubt in self.doubts}
        return Withholding(
            stretches=tuple(one for one in self.stretches if one[0] not in unsettled),
            contradiction_voided=any(doubt.kind == TEST_VOID for doubt in self.doubts),
            until=self.until,
        )

    def as_of(self, time: datetime) -> "Withholding":
        """Also leaves out all that was earned or tested later."""
        later = (None, None, Stretch(to_ms(time), NO_END))
        return replace(self, stretches=(*self.stretches, later), until=time)


NOTHING = Withholding()


def withholding_of(tx: Tx, pour: Pour) -> Withholding:
    if pour.doubted_at or (pour.calibration_id and calibration_by_id(tx, pour.calibration_id).doubted_at):
        return _withholding(tx, pour.id)
    return NOTHING


@once_a_snapshot
def _withholding(tx: Tx, pour_id: str) -> Withholding:
    doubts = tx.db.exec(
        select(DoubtRow)
        .where(col(DoubtRow.outcome).is_(None), bearing_on(pour_id))
        .order_by(col(DoubtRow.id))
    ).all()
    if not doubts:
        return NOTHING
    rows = select(Withheld).where(
        Withheld.pour_id == pour_id, col(Withheld.doubt_id).in_([doubt.id for doubt in doubts])
    )
    stretches = [
        (
            row.doubt_id,
            row.sensor_id,
            Stretch(row.from_ms, row.until_ms, Totals(*row.kept) if row.kept else None),
        )
        for row in tx.db.exec(rows)
    ]
    return Withholding(tuple(doubts), tuple(stretches))
