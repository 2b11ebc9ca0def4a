"""Finding probes that repeat one value while the others in their pour move."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from sqlmodel import col, select

from domain.curing.reading import HOUR_MS, Sample, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.stuck import STUCK_HOURS, moved_while_stuck_k
from services.plant.attention.alarms import Cause
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import stripped_pours
from services.plant.curing.tallies import checkpoints_after, tally_from
from services.store.tables.sensors import Probe, StoredReading


def stuck_probes(tx: Tx) -> dict[Cause, str]:
    """Among those that are reporting from concrete that is still in its mould."""
    now_ms = to_ms(tx.now)
    reporting = select(Probe).where(
        col(Probe.silent) == False,  # noqa: E712 (as a comparison, so that the index is used)
        Probe.end_ms > now_ms,
        Probe.start_ms <= now_ms - STUCK_HOURS * HOUR_MS,
        col(Probe.accepted_ms) >= now_ms - LONGEST_INTERVAL_MS,
        col(Probe.discounted_at).is_(None),
        ~col(Probe.in_yard_air),
    )
    pours: dict[str, list[Probe]] = defaultdict(list)
    for probe in tx.db.exec(reporting):
        pours[probe.pour_id].append(probe)
    stripped = stripped_pours(tx, pours)
    watched = (probes for pour_id, probes in pours.items() if len(probes) > 1 and pour_id not in stripped)
    return {cause: message for probes in watched for cause, message in _stuck_among(tx, probes)}


def _stuck_among(tx: Tx, probes: Sequence[Probe]) -> Iterator[tuple[Cause, str]]:
    @cache
    def course(index: int) -> list[Sample]:
        """The last accepted sample of each hour."""
        earlier = (tally for _, tally in checkpoints_after(tx, probes[index].id, 0))
        tallies = (*earlier, tally_from(probes[index].tally))
        return sorted({tally.filter.last for tally in tallies if tally.filter.last})

    for index, probe in enumerate(probes):
        if (since_ms := _steady_since_ms(tx, probe)) is None:
            continue
        steady = [sample for sample in course(index) if sample[0] >= since_ms]
        others = (course(other) for other in range(len(probes)) if other != index)
        if moved_k := moved_while_stuck_k(steady, others):
            hours = (steady[-1][0] - steady[0][0]) // HOUR_MS
            message = (
                f"Sensor {probe.sensor_id} in pour {probe.pour_id} has read exactly {steady[-1][1]:g} °C for "
                f"{hours} hours or more, while other probes of the pour moved by {moved_k:.1f} K. It may be "
                "stuck, and its readings still count. Check the probe and its logger; if it is faulty, have "
                "an engineer discount it."
            )
            yield Cause("stuck", probe.sensor_id, probe.pour_id), message


def _steady_since_ms(tx: Tx, probe: Probe) -> int | None:
    """Since when it has sent nothing but its latest value, if that is long enough to look into."""
    spikes, ms = tally_from(probe.tally).filter, col(StoredReading.ms)
    if spikes.last is None or spikes.before_last is None or spikes.before_last[1] != spikes.last[1]:
        return None
    last_ms, celsius = spikes.last
    different = select(ms).where(
        StoredReading.sensor == probe.sensor,
        ms.between(probe.start_ms, last_ms),
        StoredReading.celsius != celsius,
    )
    changed_ms = tx.db.exec(different.order_by(ms.desc()).limit(1)).first()
    since_ms = probe.start_ms if changed_ms is None else changed_ms + 1
    return since_ms if last_ms - since_ms >= STUCK_HOURS * HOUR_MS else None
