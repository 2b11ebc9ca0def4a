"""Pours as they are shown and listed."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import func
from sqlmodel import col, select

from domain.curing.evidence import usable_strength
from domain.curing.forecast import Forecast
from domain.curing.reading import SetAside, from_ms, to_ms
from domain.curing.spikes import LONGEST_INTERVAL_MS
from domain.curing.tally import MICRO
from domain.model import Label
from services.plant.attention.doubts import DoubtView, doubt_view
from services.plant.attention.holds import HoldView, open_holds
from services.plant.beds.planning import plan_of
from services.plant.core.days import Days
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx, once_a_snapshot
from services.plant.curing.entries import pieces_in
from services.plant.curing.evidence import (
    counted_probes,
    curing_evidence,
    evidence_of,
    pour_and_probes,
    yard_probe,
)
from services.plant.curing.forecasts import ready_forecast
from services.plant.curing.sensor_corrections import logs_of
from services.plant.curing.tallies import probes_of, tally_from
from services.plant.curing.withholding import withholding_of
from services.plant.lifts.evidence import design_of
from services.plant.mixes.calibrations import calibration_by_id, mix_and_rules
from services.plant.mixes.margins import mix_in_force
from services.plant.overview.specimen_views import PourTestView, pour_test_views
from services.store.tables.curing import Calibration, Pour
from services.store.tables.orders import Piece
from services.store.tables.sensors import Probe, SetAsideReading

ProbeState = Literal["reading", "waiting", "silent", "taken_off", "discounted"]


class ProbeView(BaseModel):
    id: str
    state: ProbeState
    maturity: float = Field(description="A sensor in the concrete includes what yard air has added since.")
    safe_cube_mpa: float | None
    readings: int = Field(description="The count accepted.")
    set_aside: dict[SetAside, int]
    celsius: float | None
    last_reading_at: datetime | None
    taken_off_at: datetime | None
    taken_off_by_hand: bool = Field(
        description="Not by the next pour or the yard, so its time can be corrected."
    )
    discounted_by: str | None
    discounted_for: str | None


class LogView(BaseModel, from_attributes=True):
    """A logger's file."""

    number: int
    sensors: list[str]
    entered_at: datetime
    entered_by: str
    voided_at: datetime | None
    voided_by: str | None
    voided_for: str | None


class Need(BaseModel):
    """A strength that some lift of the pour's pieces requires."""

    required_cube_mpa: float
    needs_b0: bool
    reached: bool
    forecast: Forecast | None


class PourSummary(BaseModel):
    id: str
    mix: str | None
    mix_version: int | None
    cast_at: datetime
    safe_cube_mpa: float | None
    source: Literal["sensors", "test"] | None
    why_not: tuple[str, ...] = Field(description="Why sensors or tests do not count.")
    bed: str | None
    strip_by: datetime | None
    voided_at: datetime | None


class PourView(PourSummary):
    maturity_unit: str | None
    elements: list[str]
    sensors: list[ProbeView]
    yard_sensor: ProbeView | None
    tests: list[PourTestView]
    needs: list[Need]
    holds: list[HoldView]
    doubts: list[DoubtView] = Field(
        description="The open ones. The strengths are without what they withhold."
    )
    logs: list[LogView]
    voided_by: str | None
    voided_for: str | None


class PourQuery(Paging, Days):
    mix: Label = ""
    q: Label = ""


def pour_summary(tx: Tx, pour: Pour, probes: Sequence[Probe]) -> PourSummary:
    """Its strength is what a lift that needed all that the sensors show could rely on."""
    calibration, shown_mpa = None, 0.0
    if pour.calibration_id is not None:
        calibration, air = calibration_by_id(tx, pour.calibration_id), yard_probe(probes)
        micro = min((probe.maturity_micro for probe in counted_probes(probes)), default=0)
        micro += air.maturity_micro if air else 0
        if pour.doubted_at:
            trusted = evidence_of(tx, pour, probes, None).counted_sensors
            micro = round(min((sensor.maturity for sensor in trusted), default=0) * MICRO)
        shown_mpa = mix_in_force(tx, calibration.id).safe_cube_mpa(micro / MICRO)
    usable = usable_strength(
        evidence_of(tx, pour, probes, shown_mpa), required_cube_mpa=shown_mpa, needs_b0=False
    )
    return PourSummary(
        id=pour.id,
        mix=calibration.mix_id if calibration else pour.mix_name,
        mix_version=calibration.version if calibration else None,
        cast_at=pour.cast_at,
        voided_at=pour.voided_at,
        **dict(usable),
        **dict(plan_of(tx, pour.id)),
    )


@once_a_snapshot
def pour_view(tx: Tx, pour_id: str) -> PourView:
    pour, probes = pour_and_probes(tx, pour_id)
    pieces = pieces_in(tx, pour_id)
    air = yard_probe(probes)
    trusted = {sensor.id: sensor.maturity for sensor in evidence_of(tx, pour, probes, None).sensors}
    doubts = [doubt_view(tx, row) for row in withholding_of(tx, pour).doubts if row.open]
    return PourView(
        **dict(pour_summary(tx, pour, probes)),
        maturity_unit=mix_and_rules(tx, pour.calibration_id)[0].maturity.unit
        if pour.calibration_id
        else None,
        elements=[piece.id for piece in pieces],
        sensors=[_probe_view(tx, probe, trusted[probe.sensor_id]) for probe in probes if probe is not air],
        yard_sensor=_probe_view(tx, air, air.maturity_micro / MICRO) if air else None,
        tests=pour_test_views(tx, pour),
        needs=_needs(tx, pour, pieces),
        holds=[HoldView.model_validate(hold) for hold in open_holds(tx, pour_id=pour_id)],
        doubts=doubts,
        logs=[LogView.model_validate(log) for log in logs_of(tx, pour_id)],
        voided_by=pour.voided_by,
        voided_for=pour.voided_for,
    )


def list_pours(tx: Tx, wanted: PourQuery) -> Page[PourSummary]:
    query = select(Pour).where(*wanted.within(tx, col(Pour.cast_at)))
    if wanted.mix:
        versions = select(Calibration.id).where(Calibration.mix_id == wanted.mix)
        query = query.where(col(Pour.calibration_id).in_(versions) | (col(Pour.mix_name) == wanted.mix))
    if wanted.q:
        query = query.where(containing(wanted.q, col(Pour.id)))

    def show(pour: Pour) -> PourSummary:
        return pour_summary(tx, pour, probes_of(tx, pour.id))

    return paged(tx, query, col(Pour.number), wanted, show, descending=True)


def strengths_needed(tx: Tx, pieces: Sequence[Piece]) -> list[tuple[float, bool]]:
    """Each required cube strength, and whether it is a B0."""
    designs = (design_of(tx, piece) for piece in {piece.design_id: piece for piece in pieces}.values())
    return sorted(
        {(s.required_cube_mpa, s.needs_b0) for design in designs if design for s in design.stages.values()}
    )


def _needs(tx: Tx, pour: Pour, pieces: Sequence[Piece]) -> list[Need]:
    needs = []
    for mpa, needs_b0 in strengths_needed(tx, pieces):
        evidence = curing_evidence(tx, pour.id, mpa, needs_b0=needs_b0)
        reached = (
            usable_strength(evidence, required_cube_mpa=mpa, needs_b0=needs_b0).safe_cube_mpa or 0
        ) >= mpa
        forecast = None if reached else ready_forecast(tx, pour.id, mpa, needs_b0=needs_b0)
        needs.append(Need(required_cube_mpa=mpa, needs_b0=needs_b0, reached=reached, forecast=forecast))
    return needs


def _probe_view(tx: Tx, probe: Probe, maturity: float) -> ProbeView:
    tally, mix = tally_from(probe.tally), mix_in_force(tx, probe.calibration_id)
    last, ended = tally.filter.last, probe.end_ms <= to_ms(tx.now)
    faulty = select(SetAsideReading.reason, func.count()).where(
        SetAsideReading.sensor == probe.sensor,
        col(SetAsideReading.ms).between(probe.start_ms, probe.end_ms - 1),
    )
    set_aside = Counter(
        {SetAside(reason): n for reason, n in tx.db.exec(faulty.group_by(SetAsideReading.reason))}
    )
    set_aside[SetAside.SPIKE] += tally.totals.spikes
    set_aside[SetAside.HIGHER_OF_TWO] += tally.totals.higher_of_two
    set_aside[SetAside.UNCONFIRMED] += len(tally.filter.doubted)
    return ProbeView(
        id=probe.sensor_id,
        state=_state(probe, to_ms(tx.now)),
        maturity=maturity,
        safe_cube_mpa=mix.safe_cube_mpa(maturity) if last and not probe.in_yard_air else None,
        readings=tally.totals.accepted,
        set_aside=+set_aside,
        celsius=last[1] if last else None,
        last_reading_at=from_ms(last[0]) if last else None,
        taken_off_at=from_ms(probe.end_ms) if ended else None,
        taken_off_by_hand=probe.taken_off_ms is not None,
        discounted_by=probe.discounted_by,
        discounted_for=probe.discounted_for,
    )


def _state(probe: Probe, now_ms: int) -> ProbeState:
    if probe.discounted_at is not None:
        return "discounted"
    if probe.end_ms <= now_ms:
        return "taken_off"
    if now_ms - (probe.accepted_ms or probe.start_ms) > LONGEST_INTERVAL_MS:
        return "silent"
    return "reading" if probe.accepted_ms else "waiting"
