"""Every route, page and API alike, walked with every role and with none."""

import re

import pytest
from fastapi.routing import APIRoute, iter_route_contexts
from fastapi.testclient import TestClient

CASTERS, LABORATORY = {"engineer", "scheduler", "operator"}, {"engineer", "lab"}
STAFF = CASTERS | LABORATORY | {"maintenance"}
EVERYONE = STAFF | {"viewer"}
PUBLIC = r"\w+ /(healthz|sign-in.*|sign-out|setup/x|tablet/worker.js)$"

# Who besides an admin may do what, written apart from the routes. The first match counts, and a route
# that changes something and matches none fails the test.
POLICY = [
    (r"GET (/api/v1)?/(tokens|webhooks|recipients)", set()),
    (r"GET /settings/(plant|sources|tablets|tokens|users|webhooks|doubts|messages|readings)", set()),
    (r"GET /(new-order|upload-order|imports|orders/x/revise)", {"engineer", "scheduler"}),
    (r"GET /(new-mix|upload-mix|laboratory/sheet)", LABORATORY),
    (r"GET /(pieces/x/anchors|(pieces|pours)/x/correct|new-bed|beds/x/setup)", {"engineer"}),
    (r"GET /settings/(design|loops)", {"engineer"}),
    (r"GET /(new-pour|pours/x/(add|log|plan)$|cast|scanned-piece)", CASTERS),
    (r"GET /devices/(register/(add|import|round$)|x/(inspect|correct|inspections/x/void)$)", {"maintenance"}),
    (r"GET |.* /account/|.*/quarantine$|.*/tablet/devices/", EVERYONE),
    (r".*/(holds?|acknowledge|in-mould)$", STAFF),
    (r".*/(withdraw|versions/x/limits|materials-changed)$", {"engineer"}),
    (r".*/(tests|void-test|laboratory|mixes|calibrations|new-mix|upload-mix)", LABORATORY),
    (r".*/(devices|register|articles)", {"maintenance"}),
    (r".*/(end|discount|anchors(?<!cast/x/anchors)|(settings|lines/x)/design|sheets/x)$", {"engineer"}),
    (r".*/settings/loops", {"engineer"}),
    (r".*/(settings|tokens|webhooks|recipients|clock)", set()),
    (r".*/(correct|void|undo|reinstate|review|scrap|given|accept)", {"engineer"}),
    (r".*/(catalogue|beds|new-bed|doubts|unread-messages)", {"engineer"}),
    (r".*/(lifts|tablet)", {"operator"}),
    (r".*/rigs", {"operator", "maintenance"}),
    (r".*/(pours|new-pour|confirm-anchors|cast|loads|dispatch|moved)", CASTERS),
    (r".*/(orders|imports|new-order|upload-order)", {"engineer", "scheduler"}),
]  # fmt: skip


def guarded_routes(app):
    routes = [one for one in iter_route_contexts(app.routes) if isinstance(one.original_route, APIRoute)]
    calls = {f"{method} {re.sub(r'{.*?}', 'x', route.path)}" for route in routes for method in route.methods}
    assert len(calls) > 150
    return sorted(call for call in calls if not re.match(PUBLIC, call))


def is_api(call):
    return " /api/" in call


def status(client, call):
    method, path = call.split()
    return client.request(method, f"http://testserver{path}", follow_redirects=False).status_code


@pytest.mark.parametrize("role", sorted({"admin", *EVERYONE}))
def test_each_role_reaches_what_the_policy_allows_and_nothing_else(app, api_as, web_as, role):
    api, web, wrong = api_as(role), web_as(role), []
    for call in guarded_routes(app):
        allowed = role == "admin" or role in next(roles for rule, roles in POLICY if re.match(rule, call))
        if allowed and call == "GET /live":
            continue  # An event stream, which never ends.
        found = status(api if is_api(call) else web, call)
        if (found != 403) != allowed or found == 401 or found >= 500:
            wrong.append((call, found))
    assert wrong == []


def test_nothing_is_reached_without_signing_in(app):
    nobody = TestClient(app, headers={"Accept": "text/html"})
    assert [
        call for call in guarded_routes(app) if status(nobody, call) != (401 if is_api(call) else 303)
    ] == []


def test_a_session_is_no_token_and_a_token_is_no_session(app, api, web):
    assert {status(web, call) for call in guarded_routes(app) if is_api(call)} == {401}
    assert {status(api, call) for call in guarded_routes(app) if not is_api(call)} == {303}


def test_no_page_changes_anything_without_the_csrf_token(app, web):
    forged = TestClient(app, cookies=web.cookies, headers={"Accept": "text/html"})
    posts = [call for call in guarded_routes(app) if not is_api(call) and not call.startswith("GET")]
    assert {status(forged, call) for call in posts} == {403}
