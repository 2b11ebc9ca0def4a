"""What the standing doubts leave out of one pour's evidence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import col, select

from domain.curing.evidence import SpecimenTest
from domain.curing.reading import to_ms
from domain.curing.tally import Totals
from domain.doubts.withholding import Stretch
from domain.times import CLOCK_TOLERANCE
from services.plant.attention.doubts import TEST_VOID, bearing_on, doubts_known
from services.plant.core.tx import Tx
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

    def tests_among(
        self, rows: Sequence[PourTest], now: datetime, *, in_doubt: bool
    ) -> tuple[SpecimenTest, ...]:
        """Those that count, or those in doubt: also one whose voiding is, or whose time is still to come."""
        doubted, found = {doubt.test_id for doubt in self.doubts}, []
        for row in rows:
            test = SpecimenTest.model_validate(row.body)
            if (row.voided_at and row.id not in doubted) or (self.until and test.tested_at > self.until):
                continue
            if (row.id in doubted or test.tested_at > now + CLOCK_TOLERANCE) == in_doubt:
                found.append(test)
        return tuple(found)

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
        known, key = doubts_known(tx), (pour.id, pour.calibration_id)
        if key not in known:
            known[key] = _withholding(tx, pour.id)
        withholding: Withholding = known[key]
        return withholding
    return NOTHING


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
