"""Checking the record: the event log's hash chain, and every lift decided again from its stored evidence."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import ValidationError
from sqlmodel import col, select

from domain.gate import version
from domain.gate.decision import decide
from domain.gate.evidence import Evidence, LiftRequest
from services.plant.core.events import chain_hash
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, happenings
from services.plant.lifts.lifecycle import decision_digest
from services.store.tables.lifts import Lift
from services.store.tables.record import Event


@dataclass
class Verification:
    events: int = 0
    lifts: int = 0
    last_hash: str = ""
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Lifts that were decided under older rules, and that today's rules decide otherwise."""


@dataclass
class _Logged:
    """What the event log says of a lift."""

    digest: str | None
    piece_id: str | None
    decided_at: datetime
    requested_by: str
    status: str


def verify(tx: Tx, *, known_hash: str | None = None) -> Verification:
    """`known_hash` is a last hash noted earlier: a log cut short or rewritten no longer has it."""
    result = Verification()
    logged: dict[str, _Logged] = {}
    for event in _checked_events(tx, result):
        if event.hash == known_hash:
            known_hash = None
        if event.type.startswith("liftgate.lift."):
            _note_lift(logged, event)
        elif event.type == "liftgate.device.discarded" and not _is_discarded(tx, event.subject):
            result.faults.append(f"device {event.subject}: its discard is missing from its history")
    if known_hash is not None:
        result.faults.append(
            f"no event has the hash {known_hash}: the log was cut short or rewritten, or the hash is mistyped"
        )
    for lift in tx.db.exec(select(Lift).order_by(col(Lift.number)).execution_options(yield_per=500)):
        result.lifts += 1
        for found, text in _findings(lift, logged.pop(lift.id, None), result):
            found.append(f"lift {lift.id}: {text}")
    result.faults += [f"lift {lift_id}: it is in the event log, but its record is gone" for lift_id in logged]
    return result


def _checked_events(tx: Tx, result: Verification) -> Iterator[Event]:
    expected = 1
    for event in tx.db.exec(select(Event).order_by(col(Event.sequence)).execution_options(yield_per=2000)):
        if event.sequence != expected:
            result.faults.append(f"events {expected} to {event.sequence - 1} are missing")
        elif chain_hash(result.last_hash, event.model_dump()) != event.hash:
            result.faults.append(
                f"event {event.sequence} does not match its hash: it or the one before was altered"
            )
        expected, result.last_hash = event.sequence + 1, event.hash
        result.events += 1
        yield event


def _note_lift(logged: dict[str, _Logged], event: Event) -> None:
    status = event.type.rpartition(".")[2]
    if event.subject in logged:
        logged[event.subject].status = status
        return
    try:
        digest = json.loads(event.data)["decision_digest"]
    except (ValueError, TypeError, KeyError):
        digest = None
    logged[event.subject] = _Logged(digest, event.piece_id, event.time, event.actor, status)


def _is_discarded(tx: Tx, serial: str) -> bool:
    return any(line.what == "discarded" for line in happenings(entries_of(tx, serial)))


def _findings(lift: Lift, logged: _Logged | None, result: Verification) -> Iterator[tuple[list[str], str]]:
    """Each with the list that it belongs in."""
    stored = _Logged(decision_digest(lift), lift.piece_id, lift.decided_at, lift.requested_by, lift.status)
    if logged is None:
        yield result.faults, "it is not in the event log"
    elif logged != stored:
        yield result.faults, "its record differs from what the event log holds"
    try:
        request, evidence = LiftRequest.model_validate(lift.request), Evidence.model_validate(lift.evidence)
    except ValidationError:
        yield result.faults, "its evidence cannot be read"
        return
    if request.stage != lift.stage:
        yield result.faults, "its stage is not the one that was asked for"
    now = sorted(reason.code for reason in decide(request, evidence, lift.decided_at))
    then = sorted(str(reason.get("code")) for reason in lift.reasons)
    if now == then:
        return
    if logged == stored and evidence.rules_version < version.RULES_VERSION:
        rules = f"under version {evidence.rules_version} of the rules"
        yield result.notes, f"it was {_outcome(then)} {rules}, and would now be {_outcome(now)}"
    else:
        yield result.faults, f"it was {_outcome(then)}, and its evidence has it {_outcome(now)}"


def _outcome(codes: Sequence[str]) -> str:
    return f"refused ({', '.join(codes)})" if codes else "approved"
