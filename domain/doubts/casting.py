"""Doubts on what a pour is said to be: its time, its pieces and its probes. The thresholds are our own."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from domain.doubts.doubt import Doubt
from domain.doubts.wording import at, hours

LATE_ENTRY_MINUTES = 60
"""How long after the fact an entry is believed, unless the plant sets another time."""
SHORTEST_CYCLE = timedelta(hours=4)
"""No probe serves two pours that were cast closer together than this."""
AIR_SUFFIX = "/air"


class Entry(NamedTuple):
    """How a record came in. All its times are in the plant's zone."""

    pour: str
    entered_at: datetime
    grace: timedelta
    typed: bool
    """By a person on a page, or by a program that is held to the same rules."""

    def is_long_after(self, time: datetime) -> bool:
        # By timestamps, since times of one zone subtract by the clock on the wall.
        return self.entered_at.timestamp() - time.timestamp() > self.grace.total_seconds()


class OtherUse(NamedTuple):
    """A probe's place in another pour."""

    sensor: str
    pour: str
    cast_at: datetime
    taken_off_at: datetime | None
    last_demoulded_at: datetime | None
    in_mould: bool
    """A piece of that pour still is."""
    strong_enough: bool
    """Those pieces could have been demoulded when the probe is said to have left."""


def _between(earlier: datetime, later: datetime) -> timedelta:
    return timedelta(seconds=later.timestamp() - earlier.timestamp())


def _contradiction(use: OtherUse, cast_at: datetime, grace: timedelta) -> str | None:
    if (later := _between(cast_at, use.cast_at)) > timedelta(0):
        return f"was cast into pour {use.pour} only {hours(later)} later" if later < SHORTEST_CYCLE else None
    if use.taken_off_at is not None:
        if _between(cast_at, use.taken_off_at) > grace:
            return f"was in pour {use.pour} until {at(use.taken_off_at)}"
    elif use.last_demoulded_at is not None and _between(cast_at, use.last_demoulded_at) > grace:
        return f"was in pour {use.pour}, which was demoulded on its readings at {at(use.last_demoulded_at)}"
    elif use.in_mould and not use.strong_enough:
        return f"was then in pour {use.pour}, which was still curing in its mould"
    return None


def doubt_cast_time(entry: Entry, cast_at: datetime, uses: Sequence[OtherUse]) -> Doubt | None:
    """A time long past is doubted if it was typed, or if the probes were elsewhere then."""
    if not entry.is_long_after(cast_at):
        return None
    against = [(use, why) for use in uses if (why := _contradiction(use, cast_at, entry.grace))]
    if not (against or entry.typed):
        return None
    back = hours(_between(cast_at, entry.entered_at))
    message = f"Pour {entry.pour} is said to be cast at {at(cast_at)}, {back} before it was entered."
    if against:
        use, why = against[0]
        message += f" But its sensor {use.sensor} {why}. This takes up to {back} of readings from that pour."
    return Doubt(
        "cast_time",
        message,
        f"Until an engineer confirms the time, the pour earns strength only from {at(entry.entered_at)}.",
        f"When was pour {entry.pour} cast?",
    )


def doubt_shared_probe(entry: Entry, cast_at: datetime, use: OtherUse) -> Doubt | None:
    """A probe cannot be in two moulds. A program may reuse one whose last pour was strong enough."""
    if use.taken_off_at is not None or not use.in_mould:
        return None
    if _between(cast_at, use.cast_at) >= SHORTEST_CYCLE or (use.strong_enough and not entry.typed):
        return None
    return Doubt(
        "shared_probe",
        f"Sensor {use.sensor} is named for pour {entry.pour}, but nobody has taken it off pour {use.pour}, "
        "which has a piece in its mould.",
        "Until an engineer settles this, the sensor earns strength for neither pour.",
        f"Is sensor {use.sensor} in pour {entry.pour}, and no longer in pour {use.pour}?",
    )


def doubt_air_sensor(pour: str, sensor: str, *, in_use_for_yard: bool) -> Doubt | None:
    if not (in_use_for_yard or sensor.lower().endswith(AIR_SUFFIX)):
        return None
    why = "it is in use for the yard's air" if in_use_for_yard else "its name says that it measures air"
    return Doubt(
        "air_sensor",
        f"Sensor {sensor} is named for the concrete of pour {pour}, but {why}.",
        "Until an engineer settles this, the sensor earns no strength.",
        f"Is sensor {sensor} cast into the concrete of pour {pour}?",
    )


def doubt_other_bed(pour: str, bed: str, sensor: str, sensors_bed: str) -> Doubt | None:
    """Though that bed is empty now, its heating or its next pour would earn for this one."""
    if sensors_bed == bed:
        return None
    return Doubt(
        "other_bed",
        f"Sensor {sensor} is named for pour {pour} on bed {bed}, but it belongs to bed {sensors_bed}.",
        "Until an engineer settles this, the sensor earns no strength.",
        f"Is sensor {sensor} cast into the concrete of pour {pour}?",
    )


def doubt_late_sensor(
    entry: Entry, sensor: str, cast_at: datetime, uses: Sequence[OtherUse], *, first_since: datetime | None
) -> Doubt | None:
    """Beside other sensors it can only lower the strength. As the first, it brings all its past with it.

    `first_since` is when the pour was entered, if it has had no sensor.
    """
    if not entry.is_long_after(cast_at):
        return None
    late = hours(_between(cast_at, entry.entered_at))
    message = f"Sensor {sensor} is added to pour {entry.pour} {late} after the casting."
    if against := [why for use in uses if (why := _contradiction(use, cast_at, entry.grace))]:
        message += f" But it {against[0]}."
    elif not (entry.typed and first_since and entry.is_long_after(first_since)):
        return None
    return Doubt(
        "late_sensor",
        message,
        f"Until an engineer confirms it, the sensor earns strength only from {at(entry.entered_at)}.",
        f"Has sensor {sensor} been in pour {entry.pour} since the casting?",
    )


def doubt_yard_sensor(entry: Entry, sensor: str, *, last_cast_into: str | None) -> Doubt | None:
    """A probe that is free usually lies on a bed in the warm hall."""
    if last_cast_into is None or not entry.typed:
        return None
    return Doubt(
        "yard_sensor",
        f"Sensor {sensor} is named for the yard's air, but it was a probe in pour {last_cast_into}.",
        "Until an engineer confirms it, the sensor earns no strength.",
        f"Does sensor {sensor} hang where the pieces of pour {entry.pour} stand?",
    )


def doubt_added_piece(
    entry: Entry, piece: str, pour_entered_at: datetime, *, demoulded: bool
) -> Doubt | None:
    """`demoulded` says that some other piece of the pour has left its mould."""
    if demoulded:
        when = "after a piece of it was demoulded"
    elif entry.is_long_after(pour_entered_at):
        when = f"{hours(_between(pour_entered_at, entry.entered_at))} after the pour was entered"
    else:
        return None
    return Doubt(
        "added_piece",
        f"Piece {piece} is added to pour {entry.pour} {when}.",
        "Until an engineer confirms it, the piece may not be lifted.",
        f"Was piece {piece} cast with pour {entry.pour}?",
    )
