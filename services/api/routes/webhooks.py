"""Webhooks. Only an admin sees or sets where events are sent."""

from typing import Annotated, Any, NoReturn

from fastapi import Query, Response

from domain.errors import Conflict
from services.api.guard import MayAdminister, api_router
from services.plant.core.paging import Page, Paging
from services.plant.core.tx import Tx
from services.plant.webhooks.register import (
    WebhookSettings,
    add_webhook,
    ask_for_test,
    change_webhook,
    remove_webhook,
)
from services.plant.webhooks.views import (
    DeliveryView,
    IssuedWebhook,
    WebhookView,
    list_deliveries,
    list_webhooks,
    webhook_view,
)

router = api_router("webhooks")


@router.post("/webhooks", status_code=201, response_model=IssuedWebhook)
def post_webhook(settings: WebhookSettings, call: MayAdminister) -> Response:
    """Adds a receiver of events. The secret that signs them is in this answer alone."""

    def again(_tx: Tx, first_answer: dict[str, Any]) -> NoReturn:
        raise Conflict(f"webhook {first_answer['id']} was added, and its secret cannot be shown again")

    return call.write(lambda tx: add_webhook(tx, settings), again=again, secret={"secret"})


@router.get("/webhooks")
def get_webhooks(paging: Annotated[Paging, Query()], call: MayAdminister) -> Page[WebhookView]:
    return call.read(lambda tx: list_webhooks(tx, paging))


@router.get("/webhooks/{id}")
def get_webhook(id: str, call: MayAdminister) -> WebhookView:
    return call.read(lambda tx: webhook_view(tx, id))


@router.put("/webhooks/{id}", response_model=WebhookView)
def put_webhook(id: str, settings: WebhookSettings, call: MayAdminister) -> Response:
    """Replaces its settings and tries again at once. The secret stays."""
    return call.write(lambda tx: change_webhook(tx, id, settings))


@router.delete("/webhooks/{id}", response_model=WebhookView)
def delete_webhook(id: str, call: MayAdminister) -> Response:
    return call.write(lambda tx: remove_webhook(tx, id))


@router.post("/webhooks/{id}/test", status_code=202, response_model=WebhookView)
def post_webhook_test(id: str, call: MayAdminister) -> Response:
    """A worker sends one `liftgate.webhook.test`. The outcome appears among the deliveries."""
    return call.write(lambda tx: ask_for_test(tx, id))


@router.get("/webhooks/{id}/deliveries")
def get_webhook_deliveries(
    id: str, paging: Annotated[Paging, Query()], call: MayAdminister
) -> Page[DeliveryView]:
    """The last 1,000 attempts, newest first."""
    return call.read(lambda tx: list_deliveries(tx, id, paging))
