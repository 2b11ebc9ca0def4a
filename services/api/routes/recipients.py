"""Messages to people. Only an admin sets where they go, and no answer holds an address."""

from typing import Annotated

from fastapi import Query, Response

from services.api.guard import MayAdminister, api_router
from services.plant.core.paging import Page, Paging
from services.plant.notices.recipients import (
    RecipientSettings,
    RecipientView,
    SentView,
    add_recipient,
    ask_for_test,
    change_recipient,
    list_recipients,
    list_sent,
    recipient_view,
    remove_recipient,
)

router = api_router("messages")


@router.post("/recipients", status_code=201, response_model=RecipientView)
def post_recipient(settings: RecipientSettings, call: MayAdminister) -> Response:
    """Adds a person or a channel, who is told of what happens from now on."""
    return call.write(lambda tx: add_recipient(tx, settings))


@router.get("/recipients")
def get_recipients(call: MayAdminister) -> Page[RecipientView]:
    """On one page."""
    return Page(items=call.read(list_recipients), next=None)


@router.get("/recipients/{id}")
def get_recipient(id: str, call: MayAdminister) -> RecipientView:
    return call.read(lambda tx: recipient_view(tx, id))


@router.put("/recipients/{id}", response_model=RecipientView)
def put_recipient(id: str, settings: RecipientSettings, call: MayAdminister) -> Response:
    """Replaces its settings and tries again at once."""
    return call.write(lambda tx: change_recipient(tx, id, settings))


@router.delete("/recipients/{id}", response_model=RecipientView)
def delete_recipient(id: str, call: MayAdminister) -> Response:
    return call.write(lambda tx: remove_recipient(tx, id))


@router.post("/recipients/{id}/test", status_code=202, response_model=RecipientView)
def post_recipient_test(id: str, call: MayAdminister) -> Response:
    """A worker sends one message. The outcome appears among the deliveries."""
    return call.write(lambda tx: ask_for_test(tx, id))


@router.get("/recipients/{id}/deliveries")
def get_recipient_deliveries(
    id: str, paging: Annotated[Paging, Query()], call: MayAdminister
) -> Page[SentView]:
    """The last 200 attempts, newest first."""
    return call.read(lambda tx: list_sent(tx, id, paging))
