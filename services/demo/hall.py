"""The simulated plant's beds."""

from services.demo import concrete
from services.plant.beds.casting import still_in_moulds
from services.plant.beds.register import NewBed, find_bed, register_bed
from services.plant.core.tx import Tx

BEDS = [f"Bed {number}" for number in range(1, 12)]
VISITORS_BED = "Bed 12"
SPARE_SENSORS = ("TC-spare-1", "TC-spare-2")


def set_up_beds(tx: Tx) -> None:
    """The simulated crew leaves the last one free."""
    probes = {bed: sensors_of(number) for number, bed in enumerate(BEDS)} | {
        VISITORS_BED: list(SPARE_SENSORS)
    }
    for bed, sensors in probes.items():
        register_bed(tx, NewBed(id=bed, sensors=sensors, mix=concrete.MIX.id, tilts=True, strip_at="05:00"))


def sensors_of(pour_number: int) -> list[str]:
    """Each simulated pour is dated back, so it needs sensors that have no past."""
    return [f"TC-{2 * pour_number + nth:02d}" for nth in (1, 2)]


def bed_for(tx: Tx, pour_number: int) -> str | None:
    """The next in turn that is free. A demo made by an earlier release has none."""
    in_turn = (BEDS[(pour_number + later) % len(BEDS)] for later in range(len(BEDS)))
    return next((bed for bed in in_turn if find_bed(tx, bed) and not still_in_moulds(tx, bed)), None)
