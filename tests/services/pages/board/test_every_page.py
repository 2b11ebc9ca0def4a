"""Rules that hold on every page of the board, found by following its links."""

import re
from functools import cache
from urllib.parse import urlsplit

from services.discovery import modules_of
from services.plant.access.roles import GRANTED
from tests.services.pages.board.busy import fill
from tests.services.pages.board.reading import Shown

MARKUP = """ <marquee a='1'>"/?#&%41{0}{{7*7}}"""


@cache
def routes(method, package="services.pages.board"):
    routers = (getattr(module, "router", None) for module in modules_of(package))
    return [route for router in routers if router for route in router.routes if method in route.methods]


def route_of(address, among):
    path = urlsplit(address).path
    return next((one for one in among if re.fullmatch(re.sub(r"{.*?}", "[^/]+", one.path), path)), None)


def crawl(web):
    """Each page once, whatever its query."""
    pages, waiting, ours = {}, ["/"], routes("GET")
    while waiting:
        address = waiting.pop(0)
        if urlsplit(address).path not in pages and route_of(address, ours):
            page = pages[urlsplit(address).path] = Shown(web.get(address))
            waiting += page.links
    return pages


def test_every_page_opens_in_an_empty_plant(web):
    assert {"/orders", "/new-order", "/new-pour", "/upload-mix", "/holds", "/settings/sources"} <= set(
        crawl(web)
    )


def test_every_page_is_linked_to_and_keeps_users_text_as_text(web, scene, plant):
    fill(scene, plant, lambda text: text + MARKUP)
    pages, ours = crawl(web), routes("GET")
    assert {route.path for route in ours} - {route_of(path, ours).path for path in pages} == {"/imports/{id}"}
    assert not [path for path, page in pages.items() if "marquee" in page.tags]
    for path in (
        "/",
        "/orders",
        "/pieces",
        "/pours",
        "/sensors",
        "/mixes",
        "/holds",
        "/alarms",
        "/bad-messages",
    ):
        assert MARKUP in pages[path].text(), path


def test_a_role_is_offered_only_what_it_may_do(web_as, scene, plant):
    fill(scene, plant, str)
    for role in ("viewer", "operator"):
        actions = {action for page in crawl(web_as(role)).values() for action in page.forms} - {"/sign-out"}
        needed = {route_of(action, routes("POST", "services.pages")).permission for action in actions}
        assert needed == {permission for permission in ("hold", "cast") if role in GRANTED[permission]}


def test_a_form_of_nonsense_is_refused_with_its_faults(web, scene, plant):
    fill(scene, plant, str)
    forms = {action: fields for page in crawl(web).values() for action, fields in page.forms.items()}
    before = scene.events()
    for action, fields in forms.items():
        if nonsense := {name: "\x07" for name in fields if name != "csrf"}:
            assert Shown(web.post(action, data=nonsense), 422).text("faults"), action
    assert scene.events() == before


def test_an_unknown_id_is_not_found(web):
    for route in routes("GET"):
        if "{id}" in route.path:
            assert "There is no" in Shown(web.get(route.path.format(id=77)), 404).text(), route.path
