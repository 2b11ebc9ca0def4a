"""Telling in time: the alarm for a pour that is late, and the event for a bed that is ready."""

from collections.abc import Iterable
from typing import NamedTuple

from sqlmodel import col, select

from domain.rounding import rounded_down, rounded_up
from services.plant.attention.alarms import Cause, clear_alarms, not_yet_raised, raise_alarms
from services.plant.beds.progress import Progress, pours_in_moulds
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx
from services.store.tables.beds import PourPlan
from services.store.tables.curing import Alarm


class _News(NamedTuple):
    late: dict[Cause, str]
    over: list[Cause]
    first_forecast: list[str]
    ready: list[Progress]


@duty(every_s=15)
def watch_plans(plant: Plant) -> None:
    """Forecasts are made outside the write lock, so what may have changed since is looked at again."""
    with plant.reading() as tx:
        pours = {progress.plan.pour_id: progress for progress in pours_in_moulds(tx, afresh=True)}
        news = _news(tx, pours.values())
    if not any(news):
        return
    with plant.transaction() as tx:
        for pour_id in news.first_forecast:
            _plan(tx, pour_id).had_forecast = True
        clear_alarms(tx, news.over)
        for cause, message in news.late.items():
            seen = pours[str(cause.pour)].plan
            if _plan(tx, seen.pour_id).strip_by == seen.strip_by:
                raise_alarms(tx, {cause: message})
        for progress in news.ready:
            _announce_ready(tx, progress)


def _news(tx: Tx, found: Iterable[Progress]) -> _News:
    pours = list(found)
    late = {Cause("late", pour=one.plan.pour_id): _message(tx, one) for one in pours if one.is_late(tx.now)}
    at_risk = {one.plan.pour_id for one in pours if _may_be_late(one)}
    standing = select(Alarm.pour_id).where(Alarm.kind == "late", col(Alarm.cleared_at).is_(None))
    return _News(
        late=not_yet_raised(tx, late),
        over=[Cause("late", pour=pour_id) for pour_id in set(tx.db.exec(standing)) - at_risk],
        first_forecast=[one.plan.pour_id for one in pours if one.forecast and not one.plan.had_forecast],
        ready=[one for one in pours if one.ready and one.plan.bed_id and not one.plan.announced_ready],
    )


def _may_be_late(progress: Progress) -> bool:
    """The alarm comes with the earliest forecast and goes with the likeliest, so that it does not flicker."""
    forecast, strip_by = progress.forecast, progress.plan.strip_by
    return progress.short and (forecast is None or (strip_by is not None and forecast.ready_at > strip_by))


def _message(tx: Tx, progress: Progress) -> str:
    plan, forecast = progress.plan, progress.forecast
    pour = _named(plan)
    planned = f" It was to be stripped by {plant_time(tx, plan.strip_by)}." if plan.strip_by else ""
    if forecast is None:
        return f"{pour} is not strong enough, and has no forecast.{planned} {progress.stalled or ''}".strip()
    has, needs = rounded_down(progress.safe_cube_mpa or 0), rounded_up(progress.required_cube_mpa or 0)
    return (
        f"{pour} is late.{planned} It will be ready at about {plant_time(tx, forecast.ready_at)}. "
        f"It has {has:.1f} of {needs:.1f} MPa. Check its heating, or change the plan."
    )


def _announce_ready(tx: Tx, progress: Progress) -> None:
    if (plan := _plan(tx, progress.plan.pour_id)).announced_ready or plan.bed_id is None:
        return
    plan.announced_ready = True
    tx.emit(
        "bed.ready",
        plan.bed_id,
        bed=plan.bed_id,
        pour=plan.pour_id,
        elements=[piece.id for piece in progress.pieces],
        message=f"{_named(plan)} is ready to strip. Each lift needs its approval.",
    )


def _named(plan: PourPlan) -> str:
    """A pour that was cast on the tablet has its bed in its name."""
    says_bed = plan.bed_id is None or plan.pour_id.endswith(f" {plan.bed_id}")
    return f"Pour {plan.pour_id}" if says_bed else f"Pour {plan.pour_id} on {plan.bed_id}"


def _plan(tx: Tx, pour_id: str) -> PourPlan:
    return tx.require(PourPlan, pour_id, "plan")
