"""Prometheus metrics. They are read from the database, so every API process gives the same."""

from collections.abc import Iterator

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from sqlalchemy import ColumnElement, func
from sqlalchemy.orm import Mapped
from sqlmodel import col, select

from services.plant.core.events import newest_sequence
from services.plant.core.tx import Tx
from services.plant.devices.views import status_column
from services.plant.upkeep.health import parts_well
from services.store.tables.lifts import Lift
from services.store.tables.orders import Hold, OrderRow, Piece
from services.store.tables.record import Job


def plant_metrics(tx: Tx) -> Iterator[Metric]:
    well = GaugeMetricFamily("liftgate_part_well", "1 while the part is making progress", labels=["part"])
    for part, is_well in parts_well(tx).items():
        well.add_metric([part], is_well)
    yield well
    yield CounterMetricFamily("liftgate_events", "Events in the log", value=newest_sequence(tx))
    yield _counted(tx, "orders", "status", col(OrderRow.status))
    yield _counted(tx, "pieces", "readiness", col(Piece.readiness))
    yield _counted(tx, "lifts", "status", col(Lift.status))
    yield _counted(tx, "devices", "status", status_column(tx))
    yield _counted(tx, "open_holds", "cause", col(Hold.cause), col(Hold.ended_at).is_(None))
    yield _counted(tx, "jobs", "kind", col(Job.kind))
    yield _counted(tx, "failing_jobs", "kind", col(Job.kind), col(Job.failures) > 0)
    oldest = tx.db.exec(select(func.min(OrderRow.received_at)).where(OrderRow.status == "pending")).one()
    waited_s = (tx.now - oldest).total_seconds() if oldest else 0
    yield GaugeMetricFamily(
        "liftgate_oldest_pending_order_seconds", "The longest wait for a design", value=waited_s
    )


def _counted(
    tx: Tx, name: str, label: str, by: Mapped[str] | ColumnElement[str], *where: ColumnElement[bool]
) -> Metric:
    gauge = GaugeMetricFamily(
        f"liftgate_{name}", f"{name.replace('_', ' ').capitalize()} by {label}", labels=[label]
    )
    for value, count in tx.db.exec(select(by.label("value"), func.count()).where(*where).group_by("value")):
        gauge.add_metric([value], count)
    return gauge
