"""A call to the API: who makes it, and its one transaction, which also remembers the Idempotency-Key."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from fastapi import Response
from pydantic import BaseModel
from sqlalchemy import delete
from sqlmodel import col

from domain.errors import BadInput
from services.api.problems import MEDIA_TYPE, Problem
from services.plant.access.roles import Actor
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.tables.record import StoredAnswer

KEYS_LAST = timedelta(hours=24)

Result = TypeVar("Result")


@dataclass(frozen=True)
class Call:
    plant: Plant
    actor: Actor
    status: int
    key: str | None
    fingerprint: str

    def read(self, query: Callable[[Tx], Result]) -> Result:
        with self.plant.reading() as tx:
            return query(tx)

    def write(
        self,
        action: Callable[[Tx], BaseModel],
        *,
        again: Callable[[Tx, dict[str, Any]], BaseModel] | None = None,
        secret: set[str] | None = None,
    ) -> Response:
        """Runs the action and commits, unless the key has been answered: then that answer is given again.

        `again` replaces a stored answer that may have gone stale. Fields named in `secret` are not stored.
        An action may return a Problem, to refuse and still commit.
        """

        def once(tx: Tx) -> Response:
            stored = self._stored(tx)
            if stored is not None and again is None:
                return _response(stored.status, stored.body)
            answer = again(tx, json.loads(stored.body)) if stored and again else action(tx)
            status = answer.status if isinstance(answer, Problem) else self.status
            if self.key is not None and stored is None:
                body = answer.model_dump_json(exclude=secret)
                caller, key, fingerprint = self.actor.id, self.key, self.fingerprint
                tx.db.add(
                    StoredAnswer(
                        caller=caller, key=key, fingerprint=fingerprint, status=status, body=body, at=tx.now
                    )
                )
            return _response(status, answer.model_dump_json())

        return self.plant.write(once, self.actor.name)

    def write_in_steps(self, work: Callable[[], BaseModel]) -> Response:
        """For work that makes its own commits. It is not begun if the key has been answered."""
        if self.key is not None and (stored := self.plant.write(self._stored, self.actor.name)):
            return _response(stored.status, stored.body)
        answer = work()
        return self.write(lambda _: answer)

    def _stored(self, tx: Tx) -> StoredAnswer | None:
        if self.key is None:
            return None
        tx.db.exec(delete(StoredAnswer).where(col(StoredAnswer.at) < tx.now - KEYS_LAST))
        stored = tx.db.get(StoredAnswer, (self.actor.id, self.key))
        if stored is not None and stored.fingerprint != self.fingerprint:
            raise BadInput("was already used for a different request", field="Idempotency-Key")
        return stored


def _response(status: int, body: str) -> Response:
    return Response(body, status, media_type=MEDIA_TYPE if status >= 400 else "application/json")
