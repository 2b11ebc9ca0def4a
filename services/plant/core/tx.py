"""A transaction: the handle that every use case takes."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, wraps
from typing import TYPE_CHECKING, Any, Concatenate, NamedTuple, ParamSpec, TypeVar
from uuid import uuid4

import structlog
from sqlalchemy import bindparam, func
from sqlalchemy.orm import Mapped, class_mapper
from sqlmodel import Session, SQLModel, select
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import NotFound
from services.plant.core.event_types import EVENT_TYPES
from services.store.tables.record import Job

if TYPE_CHECKING:
    from services.plant.core.plant import Plant

Key = TypeVar("Key", bound=Hashable)
Row = TypeVar("Row", bound=SQLModel)
Read = TypeVar("Read")
Keys = ParamSpec("Keys")


class NewEvent(NamedTuple):
    type: str
    subject: str
    piece_id: str | None
    data: dict[str, Any]


class NotWorkedOut(Exception):
    """Slow work is needed first. `Plant.write` rolls back, does it, and runs the use case again."""

    def __init__(self, work: Mapping[Hashable, "Work[Any]"]) -> None:
        self.work = work


@dataclass
class Tx:
    """State, events and jobs that are committed together or not at all."""

    db: Session
    now: datetime
    by: str
    is_snapshot: bool = False
    events: list[NewEvent] = field(default_factory=list)
    touched_pieces: set[str] = field(default_factory=set)
    touched_pours: set[str] = field(default_factory=set)
    touched_devices: bool = False
    has_jobs: bool = False
    sets_recorded_time: bool = True
    worked_out: dict[Hashable, Any] = field(default_factory=dict)
    may_start_again: bool = False
    is_step: bool = False
    """Its batch was sized to take a moment, with all that follows from it."""
    afterwards: list[Callable[["Plant"], object]] = field(default_factory=list)
    """Further steps, which the caller waits for after the commit. A job must stand in if the process dies."""

    def emit(self, type: str, subject: str, /, *, piece: str | None = None, **data: Any) -> None:
        """Adds `liftgate.<type>` to the event log. An event about a piece takes the piece's next number."""
        if type not in EVENT_TYPES or not EVENT_TYPES[type] <= data.keys():
            undeclared_event(type, data)
        self.events.append(NewEvent(f"liftgate.{type}", subject, piece, data))

    def enqueue(self, kind: str, subject: str, *, at: datetime | None = None) -> None:
        """Has a worker run the job of this kind, at least once, after the commit."""
        self.db.add(
            Job(id=uuid4().hex, kind=kind, subject=subject, created_at=self.now, due_at=at or self.now)
        )
        self.has_jobs = True

    def touch(self, *, pieces: Iterable[str] = (), pours: Iterable[str] = (), devices: bool = False) -> None:
        """The gate's evidence changed: open lifts and readiness are decided again at the commit."""
        self.touched_pieces.update(pieces)
        self.touched_pours.update(pours)
        self.touched_devices |= devices

    def work_out(self, work: Mapping[Key, "Work[Read]"]) -> dict[Key, Read]:
        """The results of slow work, which `Plant.write` does without the lock. A key names all its input."""
        missing: dict[Hashable, Work[Read]] = {
            key: do for key, do in work.items() if key not in self.worked_out
        }
        if missing and self.may_start_again:
            raise NotWorkedOut(missing)
        self.worked_out |= {key: do(self) for key, do in missing.items()}
        return {key: self.worked_out[key] for key in work}

    def work_out_one(self, key: Hashable, work: "Work[Read]") -> Read:
        return self.work_out({key: work})[key]

    def find(self, table: type[Row], key: object) -> Row | None:
        """As `db.get`, but with a query that is built only once."""
        if isinstance(key, tuple) or self.db.identity_key(table, key) in self.db.identity_map:
            return self.db.get(table, key)
        row: Row | None = self.db.exec(_with_key(table), params={"key": key}).first()
        return row

    def require(self, table: type[Row], key: object, what: str, *, field: str = "") -> Row:
        row = self.find(table, key)
        if row is None:
            raise NotFound(f"there is no {what} '{key}'", field=field)
        return row

    def next_number(self, column: Mapped[int]) -> int:
        """One more than the highest so far. Writers take turns, so no two get the same."""
        return (self.db.exec(_highest(column)).one() or 0) + 1


Work = Callable[[Tx], Read]
"""Slow work, which may read from the snapshot that it is given."""


@cache
def _with_key(table: type[SQLModel]) -> SelectOfScalar[Any]:
    (key,) = class_mapper(table).primary_key
    return select(table).where(key == bindparam("key"))


@cache
def _highest(column: Mapped[int]) -> SelectOfScalar[int]:
    return select(func.max(column))


def undeclared_event(type: str, data: Mapping[str, Any]) -> None:
    """It is written all the same: a hold must not fail for the sake of its event. In tests this raises."""
    structlog.get_logger().error("an event is not as it is declared", type=type, keys=sorted(data))


def answers_of(tx: Tx, read: Callable[..., Read]) -> dict[tuple[object, ...], Read]:
    """What a `once_a_snapshot` read has answered, by its arguments. Add to it to read many at once."""
    answers: dict[tuple[object, ...], Read] = tx.db.info.setdefault(read, {}) if tx.is_snapshot else {}
    return answers


def once_a_snapshot(read: Callable[Concatenate[Tx, Keys], Read]) -> Callable[Concatenate[Tx, Keys], Read]:
    """A snapshot cannot write, so what it has read stays true. Any other transaction reads afresh."""

    @wraps(read)
    def kept(tx: Tx, /, *keys: Keys.args, **named: Keys.kwargs) -> Read:
        known = answers_of(tx, kept)
        if (key := (*keys, *named.items())) not in known:
            known[key] = read(tx, *keys, **named)
        return known[key]

    return kept
