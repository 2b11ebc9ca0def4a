"""Prometheus metrics."""

from collections.abc import Iterable
from dataclasses import dataclass

from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Metric, generate_latest

from services.api.guard import MayRead, api_router
from services.plant.upkeep.metrics import plant_metrics

router = api_router("operation")


@dataclass
class _Snapshot:
    metrics: list[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.metrics


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(call: MayRead) -> PlainTextResponse:
    """In Prometheus's text format. Give the scraper a viewer's token."""
    snapshot = _Snapshot(call.read(lambda tx: list(plant_metrics(tx))))
    return PlainTextResponse(generate_latest(snapshot), media_type=CONTENT_TYPE_PLAIN_0_0_4)
