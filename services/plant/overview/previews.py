"""What a change would do, found by making it and rolling it back."""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from pydantic import BaseModel, Field

from services.plant.attention.doubts import DoubtView, raised_now
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.curing.tallies import probes_of
from services.plant.overview.pour_views import pour_summary
from services.store.tables.curing import Pour

MOST_POURS_SHOWN = 20

Result = TypeVar("Result")


class StrengthChange(BaseModel):
    pour: str
    before_mpa: float | None
    after_mpa: float | None


class Effects(BaseModel):
    changes: list[str] = Field(description="Each entry that changes, with its old value and its new.")
    doubts: list[DoubtView]
    strengths: list[StrengthChange]
    released: list[str] = Field(description="Pieces that become ready for a lift.")
    stopped: list[str] = Field(description="Pieces that cease to be ready.")
    held: list[str]
    hold_reasons: list[str]
    withdrawn_lifts: list[str]


class Tried(NamedTuple, Generic[Result]):
    result: Result
    effects: Effects | None
    """None if the change was saved."""


class _RolledBack(Exception):
    pass


def try_out(
    plant: Plant, by: str, action: Callable[[Tx], Result], *, keep_if_sound: bool = False
) -> Tried[Result]:
    """Saves nothing, unless `keep_if_sound` and it raises no doubt."""

    def tried(tx: Tx) -> Result:
        result = action(tx)
        if keep_if_sound and not raised_now(tx):
            return result
        plant.before_commit(tx)
        raise _RolledBack(result, _effects(tx), _strengths(tx, sorted(tx.touched_pours)[:MOST_POURS_SHOWN]))

    try:
        return Tried(plant.write(tried, by), None)
    except _RolledBack as rolled_back:
        result, effects, after = rolled_back.args
    with plant.reading() as tx:
        before = _strengths(tx, after)
    effects.strengths = [
        StrengthChange(pour=pour, before_mpa=mpa, after_mpa=after[pour])
        for pour, mpa in before.items()
        if mpa != after[pour]
    ]
    return Tried(result, effects)


def preview(plant: Plant, by: str, action: Callable[[Tx], object]) -> Effects:
    effects = try_out(plant, by, action).effects
    assert effects is not None
    return effects


def _effects(tx: Tx) -> Effects:
    def told(type: str, key: str = "") -> list[str]:
        events = (event for event in tx.events if event.type == f"liftgate.{type}")
        return list(dict.fromkeys(event.data[key] if key else event.subject for event in events))

    changes = told("pour.corrected", "change") + told("pour.voided", "change") or told(
        "element.corrected", "change"
    )
    return Effects(
        changes=changes
        + told("mix.verification_voided", "change")
        + told("mix.flag_cleared", "change")
        + told("mix.margin_changed", "change"),
        doubts=raised_now(tx),
        strengths=[],
        released=told("element.ready"),
        stopped=told("element.not_ready"),
        held=told("element.held"),
        hold_reasons=told("hold.placed", "reason"),
        withdrawn_lifts=told("lift.withdrawn"),
    )


def _strengths(tx: Tx, pour_ids: Iterable[str]) -> dict[str, float | None]:
    pours = filter(None, (tx.db.get(Pour, id) for id in pour_ids))
    return {pour.id: pour_summary(tx, pour, probes_of(tx, pour.id)).safe_cube_mpa for pour in pours}
