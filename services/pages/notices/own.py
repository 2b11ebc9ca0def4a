"""Where each user chooses what reaches them."""

from fastapi import Response

from services.pages.notices.recipients import TEST_SENT
from services.pages.shell.guard import MayRead, page_router
from services.plant.core.paging import Paging
from services.plant.notices.recipients import Choice, ask_for_test, choose_topics, list_recipients, list_sent
from services.plant.notices.topics import TOPICS

router = page_router()

_PAGE = "/account/messages"


@router.get("/account/messages")
def own_messages_page(visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        own = [
            (one, list_sent(tx, one.id, Paging(limit=5)))
            for one in list_recipients(tx, user=visit.actor.name)
        ]
    return visit.page("notices/own.html", own=own, topics=TOPICS)


@router.post("/account/messages/{id}")
def topics_chosen(id: str, visit: MayRead) -> Response:
    with visit.form as form:
        choice = form.parse(Choice)
        visit.write(lambda tx: choose_topics(tx, id, choice))
        return visit.redirect(_PAGE, "Saved.")
    return own_messages_page(visit)


@router.post("/account/messages/{id}/test")
def own_tested(id: str, visit: MayRead) -> Response:
    visit.write(lambda tx: ask_for_test(tx, id, own=True))
    return visit.redirect(_PAGE, TEST_SENT, "info")
