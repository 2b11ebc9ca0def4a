"""Copies of all that the product wrote for one order: design, pieces, pour, readings, lifts and events.

Each copy has its own ids and sensors, and the original's times. Its events continue the hash chain.
"""

import hashlib
import re
from collections.abc import Callable, Sequence
from typing import Any
from uuid import uuid4

from sqlalchemy import Connection
from sqlmodel import col, select

from benchmarks.large_plant.raw_rows import Row, highest, insert_rows, repeat_for, rows_where
from services.plant.core.events import canonical_json, chain_hash
from services.plant.core.plant import Plant
from services.plant.lifts.lifecycle import decision_digest
from services.store.tables.lifts import Lift
from services.store.tables.record import Event

_NUMBERED = {
    "orders": "number",
    "pours": "number",
    "pieces": "number",
    "sensors": "number",
    "probes": "id",
    "lifts": "number",
}


class Original:
    def __init__(self, plant: Plant, pieces: Sequence[str]) -> None:
        self._plant = plant
        with plant.reading() as tx:
            self._rows = _rows_about(tx.db.connection(), pieces)
            lifts = tx.db.exec(select(Lift).where(col(Lift.piece_id).in_(pieces))).all()
            self._decisions = {
                decision_digest(one): canonical_json([one.id, one.request, one.evidence, one.reasons])
                for one in lifts
            }
            ids = [
                row["id"]
                for name, rows in self._rows.items()
                if name != "probes"
                for row in rows
                if "id" in row
            ]
            self._events = rows_where(tx.db.connection(), "events", "subject", ids)
            self._events.sort(key=lambda event: event["sequence"])
            self._times = [tx.db.get(Event, event["sequence"]).time for event in self._events]
        self._ids = re.compile(rf"(?<![\w-])({'|'.join(map(re.escape, [*ids, *self._decisions]))})(?![\w-])")
        self._split: dict[str, list[str]] = {}

    def copy(self, count: int) -> None:
        with self._plant.database.writer.begin() as connection:
            last = {table: highest(connection, table, column) for table, column in _NUMBERED.items()}
            (event,) = rows_where(
                connection, "events", "sequence", [highest(connection, "events", "sequence")]
            )
            new: dict[str, list[Row]] = {table: [] for table in (*self._rows, "events")}
            for _ in range(count):
                renamed = self._add_rows(new, last)
                for original, time in zip(self._events, self._times, strict=True):
                    previous_hash, event = (
                        event["hash"],
                        renamed(original) | {"sequence": event["sequence"] + 1},
                    )
                    event["hash"] = chain_hash(previous_hash, event | {"time": time})
                    new["events"].append(event)
            for table, rows in new.items():
                insert_rows(connection, table, rows)
            for table, column, owners in (
                ("readings", "sensor", "sensors"),
                ("checkpoints", "probe", "probes"),
            ):
                pairs = zip(self._rows[owners] * count, new[owners], strict=True)
                key = _NUMBERED[owners]
                repeat_for(connection, table, column, [(old[key], copied[key]) for old, copied in pairs])

    def _add_rows(self, new: dict[str, list[Row]], last: dict[str, int]) -> Callable[[Row], Row]:
        """One copy of each row. Gives the function that puts this copy's ids into any other."""
        names, numbers = {row["id"]: uuid4().hex for row in self._rows["designs"]}, {}
        for table, column in _NUMBERED.items():
            for row in self._rows[table]:
                last[table] = numbers[table, row[column]] = last[table] + 1
                prefix = {"pieces": "P", "lifts": "L"}.get(table, f"old-{table[:-1]}")
                names[row["id"]] = f"{prefix}-{last[table]:05d}"
        for digest, decision in self._decisions.items():
            names[digest] = hashlib.sha256(self._renamed(decision, names).encode()).hexdigest()

        def renamed(row: Row) -> Row:
            return {column: self._renamed(value, names) for column, value in row.items()}

        for table, rows in self._rows.items():
            for row in rows:
                new[table].append(copied := renamed(row))
                if column := _NUMBERED.get(table):
                    copied[column] = numbers[table, row[column]]
                if table == "probes":
                    copied["sensor"] = numbers["sensors", row["sensor"]]
        return renamed

    def _renamed(self, value: Any, names: dict[str, str]) -> Any:
        if type(value) is not str:
            return value
        parts = self._split.get(value) or self._split.setdefault(value, self._ids.split(value))
        return "".join(map(names.get, parts, parts)) if len(parts) > 1 else value


def _rows_about(connection: Connection, pieces: Sequence[str]) -> dict[str, list[Row]]:
    """Parents come before their children."""
    own, lifts = (
        rows_where(connection, "pieces", "id", pieces),
        rows_where(connection, "lifts", "piece_id", pieces),
    )
    order, pour = [own[0]["order_id"]], [own[0]["pour_id"]]
    probes = rows_where(connection, "probes", "pour_id", pour)
    return {
        "orders": rows_where(connection, "orders", "id", order),
        "order_revisions": rows_where(connection, "order_revisions", "order_id", order),
        "designs": rows_where(connection, "designs", "order_id", order),
        "pours": rows_where(connection, "pours", "id", pour),
        "pieces": own,
        "sensors": rows_where(connection, "sensors", "number", [probe["sensor"] for probe in probes]),
        "probes": probes,
        "lifts": lifts,
        "lift_devices": rows_where(connection, "lift_devices", "lift_id", [lift["id"] for lift in lifts]),
    }
