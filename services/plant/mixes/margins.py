"""The margin in force. It is worked out from the record whenever it is read, so it waits for no job."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from sqlmodel import col, select

from domain.curing.margin import RECENT, Proof, Result, prove, with_margin
from domain.curing.mix import Mix, MixInForce
from domain.rounding import rounded_up
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.mixes.calibrations import calibration_by_id, mix_of, pours_on, versions_of
from services.plant.mixes.flags import flagging
from services.plant.mixes.record import Entry, divided, entries_of
from services.store.tables.curing import Calibration
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece


class Margin(NamedTuple):
    mix: MixInForce
    proof: Proof
    least: float
    """The greater of the version's own margin and the newest version's."""
    tests: Sequence[tuple[Entry, Result]]


class _Record(NamedTuple):
    versions: Sequence[Calibration]
    entries: Sequence[Entry]
    margins: dict[tuple[object, ...], Margin]
    flagged_since: dict[int, datetime | None]


def mix_in_force(tx: Tx, calibration_id: int, *, at: datetime | None = None) -> MixInForce:
    """The calibration to take a safe strength from. `at` leaves out all that was entered later."""
    return margin_of(tx, calibration_by_id(tx, calibration_id), at=at).mix


def margin_of(tx: Tx, calibration: Calibration, *, at: datetime | None = None) -> Margin:
    versions, entries, margins, flagged_since = _record(tx, calibration.mix_id)
    flagged, newest = calibration.flagged_for is not None, versions[-1]
    key: tuple[object, ...] = (calibration.id,)
    if at is not None:
        entries = [entry for entry in entries if entry.entered_at <= at]
        if flagged and calibration.id not in flagged_since:
            flagged_since[calibration.id] = min((time for time, _ in flagging(tx, calibration)), default=None)
        flagged = flagged and (since := flagged_since[calibration.id]) is not None and since <= at
        newest = next((one for one in reversed(versions) if one.created_at <= at), calibration)
        # The lifts between two changes to the record share one margin.
        oldest = at - RECENT
        key += (len(entries), sum(entry.tested_at < oldest for entry in entries), flagged, newest.id)
    if key not in margins:
        tests = list(divided(entries, versions, calibration))
        zone = PLANT.read(tx).zone if tests else UTC
        proof = prove((result for _, result in tests), at or tx.now, zone, flagged=flagged)
        least = max(mix_of(calibration).margin, mix_of(newest).margin)
        margins[key] = Margin(with_margin(mix_of(calibration), proof, least), proof, least, tests)
    return margins[key]


def assume_entries(tx: Tx, mix_id: str, entries: Sequence[Entry]) -> None:
    """Gives a snapshot the margins of a record that is not committed yet."""
    tx.db.info.setdefault(_Record, {})[mix_id] = _Record(versions_of(tx, mix_id), entries, {}, {})


def forget_margins(tx: Tx) -> None:
    """A transaction keeps what it has worked out until this is called."""
    tx.db.info.pop(_Record, None)


def follow_margin(tx: Tx, mix_id: str) -> None:
    """Call it after any change to the mix's versions, flag or tests. Open pours follow in the same commit."""
    forget_margins(tx)
    if not (changed := _unannounced(tx, mix_id)):
        return
    for version in changed:
        version.announced_margin = _as_text(margin_of(tx, version).mix)
    touch_pieces_on(tx, changed)
    margin, version = margin_of(tx, changed[-1]), changed[-1]
    tx.emit(
        "mix.margin_changed",
        mix_id,
        mix=mix_id,
        version=version.version,
        margin_in_force=margin.mix.margin,
        tests=len(margin.proof.counted),
        change=f"The margin in force of {mix_id} becomes {rounded_up(100 * margin.mix.margin):.1f} %.",
    )


def margins_now(tx: Tx, mix_id: str) -> list[float]:
    """For each version, what its tests alone give."""
    forget_margins(tx)
    return [1 - margin_of(tx, version).proof.share for version in _record(tx, mix_id).versions]


def has_narrowed(tx: Tx, mix_id: str, before: Sequence[float]) -> bool:
    return any(now < then for now, then in zip(margins_now(tx, mix_id), before, strict=True))


def touch_pieces_on(tx: Tx, versions: Sequence[Calibration]) -> None:
    cast = col(Piece.pour_id).in_(pours_on(versions))
    approved = col(Piece.id).in_(select(Lift.piece_id).where(Lift.status == "approved"))
    tx.touch(pieces=tx.db.exec(select(Piece.id).where(cast, (col(Piece.readiness) != "done") | approved)))


@duty(every_s=60)
def announce_margins(plant: Plant) -> None:
    """Tests age out with nothing else happening."""
    with plant.reading() as tx:
        mix_ids = tx.db.exec(select(Calibration.mix_id).where(col(Calibration.newest))).all()
        due = [mix_id for mix_id in mix_ids if _unannounced(tx, mix_id)]
    for mix_id in due:
        with plant.transaction() as tx:
            follow_margin(tx, mix_id)


def _record(tx: Tx, mix_id: str) -> _Record:
    records: dict[str, _Record] = tx.db.info.setdefault(_Record, {})
    if mix_id not in records:
        # The first query writes out what the transaction has changed, which the others then see.
        versions = versions_of(tx, mix_id)
        records[mix_id] = _Record(versions, entries_of(tx, versions), {}, {})
    return records[mix_id]


def _unannounced(tx: Tx, mix_id: str) -> list[Calibration]:
    return [
        version
        for version in _record(tx, mix_id).versions
        if _as_text(margin_of(tx, version).mix) != (version.announced_margin or _as_text(mix_of(version)))
    ]


def _as_text(mix: Mix) -> str:
    tested = mix.tested if isinstance(mix, MixInForce) else None
    return f"{mix.margin} {tested.lowest} {tested.highest}" if tested else f"{mix.margin}"
