"""A transaction: the handle that every use case takes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar
from uuid import uuid4

from sqlalchemy import func
from sqlalchemy.orm import Mapped
from sqlmodel import Session, SQLModel, select

from domain.errors import NotFound
from services.store.tables.record import Job

Row = TypeVar("Row", bound=SQLModel)
Read = TypeVar("Read")
Keys = ParamSpec("Keys")


class NewEvent(NamedTuple):
    type: str
    subject: str
    piece_id: str | None
    data: dict[str, Any]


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

    def emit(self, type: str, subject: str, /, *, piece: str | None = None, **data: Any) -> None:
        """Adds `liftgate.<type>` to the event log. An event about a piece takes the piece's next number."""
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

    def require(self, table: type[Row], key: object, what: str, *, field: str = "") -> Row:
        row = self.db.get(table, key)
        if row is None:
            raise NotFound(f"there is no {what} '{key}'", field=field)
        return row

    def next_number(self, column: Mapped[int]) -> int:
        """One more than the highest so far. Writers take turns, so no two get the same."""
        return (self.db.exec(select(func.max(column))).one() or 0) + 1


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
