"""An admin's pages for webhooks and their deliveries."""

from fastapi import Response

from services.pages.shell.guard import MayAdminister, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.core.paging import Paging
from services.plant.webhooks.register import (
    MOST_WEBHOOKS,
    WebhookSettings,
    add_webhook,
    ask_for_test,
    change_webhook,
    remove_webhook,
)
from services.plant.webhooks.views import IssuedWebhook, list_deliveries, list_webhooks, webhook_view

router = page_router()

_LIST = "/settings/webhooks"


@router.get("/settings/webhooks")
def webhooks(visit: MayAdminister) -> Response:
    return _list_page(visit, None)


@router.post("/settings/webhooks")
def add(visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(WebhookSettings)
        issued = visit.write(lambda tx: add_webhook(tx, settings))
        form.typed.clear()
        return _list_page(visit, issued)
    return _list_page(visit, None)


@router.get("/settings/webhooks/{id}")
def webhook(id: str, visit: MayAdminister) -> Response:
    with visit.plant.reading() as tx:
        hook, page = webhook_view(tx, id), list_deliveries(tx, id, visit.query(Paging, limit=25))
    return visit.page("board/webhook.html", hook=hook, page=page)


@router.post("/settings/webhooks/{id}")
def change(id: str, visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(WebhookSettings)
        visit.write(lambda tx: change_webhook(tx, id, settings))
        return visit.redirect(url(_LIST, id), "The webhook is stored.")
    return webhook(id, visit)


@router.post("/settings/webhooks/{id}/test")
def send_test(id: str, visit: MayAdminister) -> Response:
    visit.write(lambda tx: ask_for_test(tx, id))
    return visit.redirect(url(_LIST, id), "A test event is on its way. Its outcome appears below.", "info")


@router.post("/settings/webhooks/{id}/remove")
def remove(id: str, visit: MayAdminister) -> Response:
    visit.write(lambda tx: remove_webhook(tx, id))
    return visit.redirect(_LIST, "The webhook is removed.")


def _list_page(visit: Visit, issued: IssuedWebhook | None) -> Response:
    hooks = visit.read(lambda tx: list_webhooks(tx, Paging(limit=MOST_WEBHOOKS))).items
    return visit.page("board/webhooks.html", hooks=hooks, issued=issued)
