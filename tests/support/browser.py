"""Pages as their users meet them: a signed-in client in this process, and real Chromium against a stack."""

import os
import re
import shutil
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from fastapi.testclient import TestClient
from playwright.sync_api import expect, sync_playwright

from services.pages.shell.cookies import cookie_name
from services.pages.shell.csrf import HEADER, csrf_token
from services.plant.access.sessions import open_session
from services.plant.access.users import NewUser, create_user, find_user
from services.plant.wiring import open_plant
from services.settings import Settings

LANDSCAPE, PORTRAIT = {"width": 1280, "height": 800}, {"width": 800, "height": 1280}
PATIENCE_MS = 30_000

CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--no-pings",
]
# Chromium logs the status of a form that comes back with its faults.
_REFUSED_FORM = re.compile(r"Failed to load resource: .* status of (409|422)")
# htmx logs a request that it drops for a newer one. One that fails is logged under a further name.
_SUPERSEDED = re.compile(r"htmx:(sendAbort|afterRequest)\b")


def session_secret(plant, role, name=None):
    """Signs in a user, by default `<role>-1`, who is made on first use."""
    with plant.transaction() as tx:
        name = name or f"{role}-1"
        user = find_user(tx, name) or create_user(tx, NewUser(name=name, role=role))
        return open_session(tx, user).secret


def stack_cookie(stack, role, user=None):
    """The name and value of a session cookie for a running stack."""
    plant = open_plant(stack.environment.get("LIFTGATE_DATABASE_URL") or Settings(data=stack.data).database)
    with closing(plant.database):
        secret = session_secret(plant, role, user)
    return cookie_name("session", port=urlsplit(stack.url).port, secure=False), secret


@pytest.fixture
def web_as(app, plant):
    """Makes a client that is signed in with a role, and whose POSTs carry the CSRF token."""

    def client(role):
        secret = session_secret(plant, role)
        made = TestClient(app, headers={HEADER: csrf_token(secret), "Accept": "text/html"})
        made.cookies.set(cookie_name("session", port=None, secure=False), secret, domain="testserver.local")
        return made

    return client


@pytest.fixture
def web(web_as):
    return web_as("admin")


@pytest.fixture(scope="module")
def chromium():
    """Lasts one module: while Playwright runs, its event loop keeps `asyncio.run` out of this thread."""
    names = [os.environ.get("LIFTGATE_CHROMIUM") or "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH, and LIFTGATE_CHROMIUM does not name it")
    expect.set_options(timeout=PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)) as browser,
    ):
        yield browser


@pytest.fixture
def browse(chromium):
    """`browse(stack, role)` opens a page in a browser of its own; with no role, nobody is signed in.

    The test fails on any console error that the pattern `tolerate` does not match.
    """
    contexts, errors = [], []

    def open_page(stack, role=None, *, user=None, tolerate=None, viewport=LANDSCAPE, **options):
        def note(text):
            harmless = _REFUSED_FORM.search(text) or _SUPERSEDED.match(text)
            if not (harmless or (tolerate and re.search(tolerate, text))):
                errors.append(text)

        context = chromium.new_context(base_url=stack.url, viewport=viewport, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on(
            "console", lambda said: said.type == "error" and note(f"{said.text} {said.location['url']}")
        )
        context.on("weberror", lambda thrown: note(str(thrown.error)))
        if role is not None:
            name, secret = stack_cookie(stack, role, user)
            context.add_cookies([{"name": name, "value": secret, "url": stack.url}])
        return context.new_page()

    yield open_page
    found = list(errors)
    for context in contexts:
        context.close()
    assert not found, "errors in the browser's console"


def click_through(control):
    """Clicks what leads to another page. That shows before its scripts run, so this waits for them."""
    control.page.wait_for_load_state()
    with control.page.expect_event("load"):
        control.click()


def assert_accessible(page):
    """No serious or critical finding of axe-core, and nothing wider than the window."""
    page.wait_for_load_state()
    page.evaluate("async () => { await document.fonts.ready; }")
    violations = (
        Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    )
    serious = [
        f"{found['id']}: {node['html']} {node['failureSummary']}"
        for found in violations
        if found["impact"] in ("serious", "critical")
        for node in found["nodes"]
    ]
    assert not serious, "\n".join([page.url, *serious])
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), f"{page.url} scrolls sideways"
