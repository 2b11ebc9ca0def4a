"""A mix's record of tests: each set of specimens whose maturity is known, divided by a curve."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from sqlalchemy import BindParameter, bindparam, select
from sqlmodel import col

from domain.curing.margin import Result, counting_range
from domain.curing.mix import Mix, SpecimenBasis
from domain.strength import Strength
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import mix_of
from services.store.columns import Table
from services.store.tables.curing import Calibration
from services.store.tables.doubts import DoubtRow

MOST_READ = 600
"""Of each kind, the latest. That is 35 tests that count even for a plant that breaks 30 sets a day."""

_TESTS, _POURS, _VERIFICATIONS = (
    Table.metadata.tables[name].c for name in ("pour_tests", "pours", "verifications")
)
_VERSIONS: BindParameter[list[int]] = bindparam("versions", expanding=True)
_OF_POURS = (
    select(
        _TESTS.id, _POURS.calibration_id, _TESTS.body, _TESTS.entered_at, _TESTS.void_in_doubt,
        _TESTS.maturity, _TESTS.pour_id, _POURS.voided_at,
    )
    .where(_TESTS.pour_id == _POURS.id, _POURS.calibration_id.in_(_VERSIONS))
    # The index on the sensor passes over the many tests that name none.
    .where(_TESTS.sensor_id > "", _TESTS.maturity.is_not(None), _TESTS.shared_from.is_(None))
    .where(_TESTS.voided_at.is_(None) | _TESTS.void_in_doubt)
    .order_by(_TESTS.id.desc())
    .limit(MOST_READ)
)  # fmt: skip
_OF_MIX = (
    select(
        _VERIFICATIONS.id, _VERIFICATIONS.calibration_id, _VERIFICATIONS.body, _VERIFICATIONS.entered_at,
        _VERIFICATIONS.void_in_doubt,
    )
    .where(_VERIFICATIONS.calibration_id.in_(_VERSIONS))
    .where(_VERIFICATIONS.voided_at.is_(None) | _VERIFICATIONS.void_in_doubt)
    .order_by(_VERIFICATIONS.id.desc())
    .limit(MOST_READ)
)  # fmt: skip
_DOUBTED = select(col(DoubtRow.test_id), col(DoubtRow.pour_id)).where(
    col(DoubtRow.test_id).is_not(None), col(DoubtRow.outcome).is_(None)
)


class Entry(NamedTuple):
    """A verification, or a pour's test. Its maturity is in the unit of its own calibration."""

    calibration_id: int
    pour_id: str | None
    tested_at: datetime
    entered_at: datetime
    maturity: float
    basis: SpecimenBasis | None
    results_mpa: tuple[float, ...]
    in_doubt: bool
    void_in_doubt: bool


def entries_of(tx: Tx, versions: Sequence[Calibration]) -> list[Entry]:
    """A set that was entered more than once is there once."""
    connection, wanted = tx.db.connection(), {"versions": [version.id for version in versions]}
    rows = [(*row, row.body["maturity"], None, None) for row in connection.execute(_OF_MIX, wanted)]
    rows += map(tuple, connection.execute(_OF_POURS, wanted))
    doubted = set(map(tuple, connection.execute(_DOUBTED))) if rows else set()
    entries = {}
    for id, calibration_id, body, entered_at, void_in_doubt, maturity, pour_id, pour_voided_at in rows:
        tested_at, results = datetime.fromisoformat(body["tested_at"]), tuple(sorted(body["results_mpa"]))
        in_doubt = (id, pour_id) in doubted or pour_voided_at is not None
        entries[tested_at, results] = Entry(
            calibration_id, pour_id, tested_at, entered_at, maturity, body.get("basis"), results,
            in_doubt, bool(void_in_doubt),
        )  # fmt: skip
    return list(entries.values())


def of_same_materials(versions: Sequence[Calibration], calibration: Calibration) -> Sequence[Calibration]:
    starts = [index for index, version in enumerate(versions) if version.materials_changed_for]
    first = max((index for index in starts if index < calibration.version), default=0)
    return versions[first : min((index for index in starts if index > first), default=None)]


def divided(
    entries: Sequence[Entry], versions: Sequence[Calibration], calibration: Calibration
) -> Iterator[tuple[Entry, Result]]:
    """The entries that say something of this version's curve, each with what it says."""
    mix = mix_of(calibration)
    lowest, highest = counting_range(mix)
    mixes = {version.id: mix_of(version) for version in of_same_materials(versions, calibration)}
    own = {id for id, other in mixes.items() if other.has_curve_of(mix)}
    for entry in entries:
        if (other := mixes.get(entry.calibration_id)) is None:
            continue
        maturity = _converted(entry.maturity, other, mix)
        if not lowest <= maturity <= highest:
            continue
        mean = Strength(fmean(entry.results_mpa), entry.basis or other.basis)
        ratio = (mean.cylinder_mpa if mix.basis == "cylinder" else mean.cube_mpa) / mix.curve_mpa(maturity)
        # A doubted result above the curve is no bad news, though its scatter would widen the margin.
        if ratio < 1 or not entry.in_doubt or entry.void_in_doubt:
            yield entry, Result(entry.tested_at, maturity, ratio, entry.calibration_id in own, entry.in_doubt)


def _converted(maturity: float, source: Mix, target: Mix) -> float:
    """Between two maturity functions, as if the specimens had cured as their calibration's did."""
    if source.maturity == target.maturity:
        return maturity
    rate = source.maturity.rate(source.cured_at_celsius)
    return maturity / rate * target.maturity.rate(source.cured_at_celsius) if rate else 0.0
