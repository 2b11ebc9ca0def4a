"""Which 1-Wire probe stands behind a sensor's name. Tasmota hands its names out afresh at each start.

A sensor's time in a pour ends with the first reading from a second probe. Further readings can only bring
that moment forward, so it does not depend on the order in which they come.
"""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import bindparam, func, select

from domain.curing.reading import Reading, SetAside, screen, to_ms
from services.plant.core.bulk import insert_new, rows_among
from services.plant.core.tx import Tx
from services.plant.sensors.known import PROBES, known_sensors
from services.store.columns import Table
from services.store.tables.sensors import Probe

_ROM_IDS = Table.metadata.tables["rom_ids"]
_MS = _ROM_IDS.c.ms
_IN_POUR = (_ROM_IDS.c.sensor == PROBES.c.sensor, PROBES.c.start_ms <= _MS, PROBES.c.end_ms > _MS)
_PROBES_SINCE = select(
    PROBES.c.id,
    PROBES.c.sensor,
    PROBES.c.start_ms,
    PROBES.c.end_ms,
    select(_ROM_IDS.c.rom_id).where(*_IN_POUR).order_by(_MS).limit(1).scalar_subquery(),
).where(PROBES.c.end_ms > bindparam("ms"))


def note_rom_ids(tx: Tx, readings: Sequence[Reading]) -> list[int]:
    """Stores them, and names the rows of `Probe` in whose time there are now two."""
    marked = [one for one in readings if one.rom_id and not isinstance(screen(one, now=tx.now), SetAside)]
    if not marked:
        return []
    sensors = known_sensors(tx, {reading.sensor for reading in marked})
    rows = {(sensors[reading.sensor].number, to_ms(reading.time), reading.rom_id) for reading in marked}
    new = defaultdict(list)
    for sensor, ms, rom_id in rows:
        new[sensor].append((ms, rom_id))
    # All that is stored for a probe's time is of one id, so its first row speaks for the rest.
    probes = rows_among(tx, _PROBES_SINCE, PROBES, "sensor", new, ms=min(ms for _, ms, _ in rows))
    insert_new(tx, _ROM_IDS, rows)
    return sorted(
        probe
        for probe, sensor, start_ms, end_ms, known in probes
        if len({known, *(rom_id for ms, rom_id in new[sensor] if start_ms <= ms < end_ms)} - {None}) > 1
    )


def first_heard(tx: Tx, probe: Probe) -> list[tuple[int, str]]:
    """When each id first gave a reading in the probe's time, earliest first."""
    firsts = select(func.min(_MS), _ROM_IDS.c.rom_id).where(
        _ROM_IDS.c.sensor == probe.sensor, probe.start_ms <= _MS, probe.end_ms > _MS
    )
    return sorted(
        (ms, rom_id) for ms, rom_id in tx.db.connection().execute(firsts.group_by(_ROM_IDS.c.rom_id))
    )
