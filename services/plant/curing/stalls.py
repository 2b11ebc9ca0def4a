"""Why waiting will not bring a pour to a strength."""

from domain.curing.evidence import TAKE_A_TEST, usable_strength
from domain.curing.reading import from_ms, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import MICRO
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.curing.entries import in_mould, pieces_in
from services.plant.curing.evidence import counted_probes, evidence_of, pour_and_probes, yard_probe
from services.plant.curing.withholding import withholding_of
from services.plant.sensors.known import NO_END


def silent_probes(tx: Tx, pour_id: str, required_cube_mpa: float, *, needs_b0: bool) -> str | None:
    """Names the probes that are short of the strength and add nothing to it, and what to do. None if none."""
    pour, probes = pour_and_probes(tx, pour_id)
    mix = evidence_of(tx, pour, (), None).calibration
    if mix is None or (target := mix.maturity_for(required_cube_mpa, needs_b0=needs_b0)) is None:
        return None
    air, now_ms = yard_probe(probes), to_ms(tx.now)
    wanted_micro = target * MICRO - (air.maturity_micro if air else 0)
    short = [probe for probe in counted_probes(probes) if probe.maturity_micro < wanted_micro]
    found, gone = [], False
    for probe in [air] if air and short else short:
        if probe.end_ms <= now_ms:
            found.append(f"Probe {probe.sensor_id} was taken off {_at(tx, probe.end_ms)}.")
            gone = True
        elif now_ms - (probe.accepted_ms or probe.start_ms) > LONGEST_INTERVAL_MS:
            last = f"its last reading was {_at(tx, probe.accepted_ms)}" if probe.accepted_ms else "no reading"
            found.append(f"Probe {probe.sensor_id} is silent: {last}.")
    if not found:
        return None
    advice = TAKE_A_TEST if gone else "Check it, or test specimens."
    if gone and air is None and not in_mould(pieces_in(tx, pour_id)):
        advice += " Or name a sensor for the yard's air on the pour's page."
    return " ".join([*found, "Waiting will not help.", advice])


def why_no_forecast(tx: Tx, pour_id: str, required_cube_mpa: float, *, needs_b0: bool) -> str | None:
    """For a pour that is short of the strength. None while its probes have yet to send a first reading."""
    if silent := silent_probes(tx, pour_id, required_cube_mpa, needs_b0=needs_b0):
        return silent
    pour, probes = pour_and_probes(tx, pour_id)
    if any(probe.accepted_ms is None for probe in counted_probes(probes)):
        return None
    evidence = evidence_of(tx, pour, probes, required_cube_mpa, needs_b0=needs_b0)
    why_not = usable_strength(evidence, required_cube_mpa=required_cube_mpa, needs_b0=needs_b0).why_not
    if why_not:
        return why_not[0]
    if doubted := sensor_in_doubt(tx, pour_id):
        return f"Probe {doubted} is in doubt, and earns nothing. Ask an engineer. {TAKE_A_TEST}"
    return f"The concrete is too cold to gain this strength. Heat it. {TAKE_A_TEST}"


def sensor_in_doubt(tx: Tx, pour_id: str) -> str | None:
    """One that the pour waits for, and whose new readings are withheld."""
    pour, probes = pour_and_probes(tx, pour_id)
    withheld, air = withholding_of(tx, pour), yard_probe(probes)
    for probe in [air] if air else counted_probes(probes):
        if any(stretch.until_ms == NO_END for stretch in withheld.stretches_of(probe)):
            return probe.sensor_id
    return None


def _at(tx: Tx, ms: int) -> str:
    local = from_ms(ms).astimezone(PLANT.read(tx).zone)
    return f"at {local:%H:%M} on {local.day} {local:%b}"
