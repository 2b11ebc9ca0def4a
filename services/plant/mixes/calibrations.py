"""Finding a mix's stored calibrations."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from sqlalchemy import bindparam
from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.curing.mix import Mix
from domain.curing.tally import Rules
from domain.errors import NotFound
from services.plant.core.tx import Tx
from services.store.tables.curing import Calibration, Pour

_VERSIONS = (
    select(Calibration).where(Calibration.mix_id == bindparam("mix")).order_by(col(Calibration.version))
)


@lru_cache(maxsize=1024)
def parsed(body: str) -> tuple[Mix, Rules]:
    mix = Mix.model_validate_json(body)
    return mix, Rules.of(mix)


def mix_of(calibration: Calibration) -> Mix:
    return parsed(calibration.body)[0]


def calibration_by_id(tx: Tx, calibration_id: int) -> Calibration:
    """Kept for the transaction, since a session forgets a row that nobody holds."""
    held: dict[int, Calibration] = tx.db.info.setdefault("calibrations", {})
    if calibration_id not in held:
        held[calibration_id] = tx.require(Calibration, calibration_id, "calibration")
    return held[calibration_id]


def mix_and_rules(tx: Tx, calibration_id: int) -> tuple[Mix, Rules]:
    return parsed(calibration_by_id(tx, calibration_id).body)


def versions_of(tx: Tx, mix_id: str) -> Sequence[Calibration]:
    """Oldest first; empty for an unknown mix."""
    return tx.db.exec(_VERSIONS, params={"mix": mix_id}).all()


def require_version(tx: Tx, mix_id: str, version: int | None = None) -> Calibration:
    """That version, or the newest."""
    if not (versions := versions_of(tx, mix_id)):
        raise NotFound(f"there is no mix '{mix_id}'")
    if version is not None and not 1 <= version <= len(versions):
        raise NotFound(f"mix '{mix_id}' has no version {version}")
    return versions[-1 if version is None else version - 1]


def sharing_curve(tx: Tx, mix: Mix) -> list[Calibration]:
    """The versions that differ from this one in margin or temperature limit at most."""
    return [version for version in versions_of(tx, mix.id) if mix_of(version).has_curve_of(mix)]


def pours_on(versions: Iterable[Calibration]) -> SelectOfScalar[str]:
    return select(Pour.id).where(col(Pour.calibration_id).in_([version.id for version in versions]))
