from itertools import islice

import httpx2

from services.pages.shell.csrf import csrf_token
from tests.support.browser import stack_cookie
from tests.support.scenes import Scene


def test_the_stream_names_what_changed_and_ends_with_its_session(stack):
    name, secret = stack_cookie(stack, "engineer")
    with (
        httpx2.Client(base_url=stack.url, cookies={name: secret}, timeout=60, trust_env=False) as client,
        client.stream("GET", "/live") as stream,
    ):
        lines = stream.iter_lines()
        assert next(lines) == "event: tick"
        Scene(stack.api()).device()
        assert any("device" in line.split() for line in islice(lines, 30))
        client.post("/sign-out", data={"csrf": csrf_token(secret)})
        assert [line for line in islice(lines, 30) if line.startswith("event")][-1] == "event: signed-out"
