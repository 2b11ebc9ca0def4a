"""Schemathesis on every operation. It runs in this process with no worker, so no webhook is ever sent."""

from contextlib import suppress
from itertools import pairwise
from unittest import SkipTest

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from hypothesis.strategies import sampled_from
from schemathesis import GenerationMode

from tests.support.scenes import SOUND_LOOP


@pytest.mark.parametrize("examples", [2, pytest.param(60, marks=pytest.mark.long)])
@pytest.mark.parametrize("mode", list(GenerationMode))
def test_no_request_gives_a_server_error(app, api, scene, mode, examples):
    request = scene.lift_request(scene.strong_piece())
    piece = scene.get("elements", request["element"])
    inspection = scene.post(f"/devices/{request['devices'][0]}/inspections", {"findings": SOUND_LOOP})
    scene.post(f"/pours/{piece['pour']}/sensors", {"sensors": ["TC-1"]}, 200)
    # Real ids, so that the fuzzed bodies get past "not found" to the use cases.
    ids = {
        "orders": piece["order"],
        "elements": piece["id"],
        "pours": piece["pour"],
        "mixes": scene.get("mixes")["items"][0]["id"],
        "lifts": scene.post("/lifts", request)["id"],
        "holds": scene.post("/holds", {"element": scene.pieces()[0], "reason": "Crack"})["id"],
        "devices": request["devices"][0],
        "inspections": inspection["id"],
        "articles": "TLL18",
        "sensors": "TC-1",
        "lines": "FB-1",
        "sheets": "FB-1",
        "versions": 1,
    }
    schema = schemathesis.openapi.from_dict(app.openapi())
    schema.app = app
    headers = {"Authorization": api.headers["Authorization"]}
    operations = [result.ok() for result in schema.get_all_operations() if result.ok().path != "/healthz"]
    assert len(operations) > 80

    for operation in operations:
        steps = operation.path.split("/")
        real = {step[1:-1]: ids[before] for before, step in pairwise(steps) if "{" in step and before in ids}

        @settings(max_examples=examples, suppress_health_check=list(HealthCheck), phases=[Phase.generate])
        @given(operation.as_strategy(mode), sampled_from([real, {}]))
        def answers(case, known):
            case.path_parameters = {**(case.path_parameters or {}), **known}
            assert case.call(headers=headers).status_code < 500

        with suppress(Unsatisfiable, SkipTest):  # An operation without input has no wrong input.
            answers()
