import re

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from services.pages.shell.csrf import HEADER
from services.pages.shell.guard import PageRoute, page_router
from services.settings import Settings

NEW_TOKEN = {"name": "erp", "role": "scheduler"}


def page_routes(app):
    """Each method, address and permission."""
    for route in iter_route_contexts(app.routes):
        if isinstance(route.original_route, PageRoute):
            for method in route.methods:
                yield method, re.sub(r"\{.*?\}", "1", route.path), route.original_route.permission


def test_a_page_cannot_be_made_without_a_permission():
    with pytest.raises(TypeError, match="exactly one"):
        page_router().get("/open")(lambda: "")


def test_only_the_ways_in_and_out_are_public(app):
    public = {path for _, path, permission in page_routes(app) if permission == "public"}
    assert public == {
        "/sign-in",
        "/sign-in/pin",
        "/sign-in/demo",
        "/sign-out",
        "/setup/1",
        "/tablet/worker.js",
    }


def test_a_stranger_is_led_to_sign_in_and_a_user_is_told_which_role_is_needed(app, web_as):
    assert TestClient(app).get("/settings/tokens").url.path == "/sign-in"
    assert (
        "needs the role admin, and yours is viewer" in web_as("viewer").get("/settings/tokens").text.lower()
    )


def test_every_post_needs_the_csrf_token(app, web):
    del web.headers[HEADER]
    for method, path, _ in page_routes(app):
        if method != "GET":
            refusal = web.request(method, path, data={"csrf": "ä"})
            assert (refusal.status_code, "out of date" in refusal.text) == (403, True), path


def test_the_token_of_another_session_will_not_do(web, web_as):
    web.headers[HEADER] = web_as("admin").headers[HEADER]
    assert web.post("/settings/tokens", data=NEW_TOKEN).status_code == 403


def test_a_post_from_another_site_is_refused_even_with_the_token(web):
    assert (
        web.post("/settings/tokens", data=NEW_TOKEN, headers={"Sec-Fetch-Site": "same-site"}).status_code
        == 403
    )


def test_the_role_is_checked_before_the_body_is_read(web_as):
    damaged = {"content": b"no form", "headers": {"Content-Type": "multipart/form-data"}}
    assert web_as("viewer").post("/settings/tokens", **damaged).status_code == 403
    assert web_as("admin").post("/settings/tokens", **damaged).status_code == 400


def test_a_script_is_told_that_it_is_signed_out_and_not_handed_the_sign_in_page(app):
    assert TestClient(app).get("/tablet", headers={"X-Live": "1"}).status_code == 401


@pytest.mark.parametrize("path", ["/tablet", "/nowhere", "/static/base.css"])
def test_answers_carry_a_strict_policy_and_are_not_reused_unasked(web, path):
    headers = web.get(path).headers
    assert "default-src 'self'" in headers["content-security-policy"]
    assert "unsafe" not in headers["content-security-policy"]
    assert headers["cache-control"] in ("no-store", "no-cache")


def test_errors_are_pages_for_people_and_problems_for_programs(web):
    assert "There is no page at this address" in web.get("/nowhere").text
    assert "Sign out" in web.get("/nowhere").text
    assert "limit: must be a number" in web.get("/settings/users?limit=x").text.lower()
    assert web.get("/api/v1/nowhere").json()["status"] == 404


def test_a_message_is_shown_once(web):
    made = web.post("/settings/users", data={"name": "<b>ä</b>", "role": "operator", "pin": "4821"})
    assert "&lt;b&gt;ä&lt;/b&gt; is added." in made.text
    assert "is added" not in web.get("/settings/users").text


def test_only_the_demo_is_marked_as_simulated(app, web):
    assert "Simulated plant" not in web.get("/tablet").text
    app.state.settings = Settings(demo=True)
    assert "Simulated plant" in web.get("/tablet").text


def test_pages_stay_out_of_the_openapi_document(app):
    assert not {"/tablet", "/sign-in", "/live"} & set(app.openapi()["paths"])


def test_a_label_leads_to_its_piece_or_device(web_as, scene):
    (piece,) = scene.pieces()
    scene.device(serial="Rd 18/7")

    def leads_to(role, address):
        return web_as(role).get(address, follow_redirects=False).headers.get("location")

    assert leads_to("viewer", f"/scan/{piece.lower()}") == f"/pieces/{piece}"
    assert leads_to("operator", f"/scan?code={piece}") == f"/tablet/pieces/{piece}"
    assert leads_to("viewer", "/scan/rd18%2F7") == "/devices/Rd%2018%2F7"
    assert web_as("viewer").get("/scan/nothing").status_code == 404


@pytest.mark.parametrize("text", ["", "ä" * 1000, "\0", "%/\\'\"<{{", "-1e99", "\U0010ffff\r\n"])
def test_odd_text_in_any_field_is_never_a_server_error(app, web_as, scene, text):
    wanted = scene.lift_request(scene.strong_piece())
    pages = ["/tablet", f"/tablet/pieces/{wanted['element']}", f"/tablet/devices/{wanted['devices'][0]}"]
    pages += ["/scan", "/settings/users", "/settings/tokens", "/settings/tablets", "/sign-in"]
    names = ["code", "device", "ready", "cursor", "back", "next", "name", "reason", "sling_angle_deg", "role"]
    web = web_as("admin")
    for page in pages:
        for name in names:
            assert web.get(page, params={name: text}).status_code < 500
        assert web.post(page, data=dict.fromkeys(names, text)).status_code < 500
