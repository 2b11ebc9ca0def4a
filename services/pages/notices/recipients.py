"""An admin's pages for recipients and what was sent to them."""

from fastapi import Response
from sqlmodel import col, select

from services.pages.shell.guard import MayAdminister, page_router
from services.pages.shell.rendering import url
from services.plant.core.paging import Paging
from services.plant.core.tx import Tx
from services.plant.notices.recipients import (
    RecipientSettings,
    add_recipient,
    ask_for_test,
    change_recipient,
    list_recipients,
    list_sent,
    recipient_view,
    remove_recipient,
)
from services.plant.notices.topics import TOPICS
from services.store.tables.users import User

router = page_router()

_LIST = "/settings/messages"
TEST_SENT = "A test message is on its way. Its outcome appears below."


@router.get("/settings/messages")
def recipients_page(visit: MayAdminister) -> Response:
    with visit.plant.reading() as tx:
        recipients, users = list_recipients(tx), _users(tx)
    return visit.page("notices/recipients.html", recipients=recipients, users=users, topics=TOPICS)


@router.post("/settings/messages")
def recipient_added(visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(RecipientSettings)
        added = visit.write(lambda tx: add_recipient(tx, settings))
        return visit.redirect(url(_LIST, added.id), f"{added.name} is added. Now send a test.")
    return recipients_page(visit)


@router.get("/settings/messages/{id}")
def recipient_page(id: str, visit: MayAdminister) -> Response:
    with visit.plant.reading() as tx:
        recipient, users = recipient_view(tx, id), _users(tx)
        page = list_sent(tx, id, visit.query(Paging, limit=25))
    return visit.page("notices/recipient.html", recipient=recipient, page=page, users=users, topics=TOPICS)


@router.post("/settings/messages/{id}")
def recipient_changed(id: str, visit: MayAdminister) -> Response:
    with visit.form as form:
        settings = form.parse(RecipientSettings)
        visit.write(lambda tx: change_recipient(tx, id, settings))
        return visit.redirect(url(_LIST, id), "Saved.")
    return recipient_page(id, visit)


@router.post("/settings/messages/{id}/test")
def recipient_tested(id: str, visit: MayAdminister) -> Response:
    visit.write(lambda tx: ask_for_test(tx, id))
    return visit.redirect(url(_LIST, id), TEST_SENT, "info")


@router.post("/settings/messages/{id}/remove")
def recipient_removed(id: str, visit: MayAdminister) -> Response:
    removed = visit.write(lambda tx: remove_recipient(tx, id))
    return visit.redirect(_LIST, f"{removed.name} is removed.")


def _users(tx: Tx) -> list[tuple[str, str]]:
    return [(name, name) for name in tx.db.exec(select(User.name).order_by(col(User.key)))]
