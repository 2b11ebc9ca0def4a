"""The alarm on a probe that is repeating one value now."""

from sqlmodel import col, select

from domain.curing.reading import to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.doubts.readings import FROZEN_HOURS
from services.plant.attention.alarms import Cause
from services.plant.core.tx import Tx
from services.plant.curing.after_readings import stripped_pours
from services.plant.curing.tallies import tally_from
from services.plant.sensors.known import NO_END
from services.store.tables.sensors import Probe


def stuck_probes(tx: Tx) -> dict[Cause, str]:
    """Among those that are reporting from concrete that is still in its mould."""
    now_ms = to_ms(tx.now)
    stuck = select(Probe).where(
        col(Probe.silent) == False,  # noqa: E712 (as a comparison, so that the index is used)
        Probe.end_ms > now_ms,
        Probe.moved_ms == NO_END,
        col(Probe.accepted_ms) >= now_ms - LONGEST_INTERVAL_MS,
        col(Probe.discounted_at).is_(None),
        ~col(Probe.in_yard_air),
    )
    probes = tx.db.exec(stuck).all()
    stripped = stripped_pours(tx, {probe.pour_id for probe in probes})
    return {
        Cause("stuck", probe.sensor_id, probe.pour_id): (
            f"Sensor {probe.sensor_id} in pour {probe.pour_id} has read exactly {last[1]:g} °C for "
            f"{FROZEN_HOURS} hours or more. It may be stuck. Check the probe and its gateway; if it is "
            "faulty, take it off, or have an engineer exclude it."
        )
        for probe in probes
        if probe.pour_id not in stripped and (last := tally_from(probe.tally).filter.last)
    }
