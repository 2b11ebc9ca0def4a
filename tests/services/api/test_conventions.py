"""What every route has in common."""

import json

import pytest
from fastapi.testclient import TestClient

from tests.support.scenes import BEAM, answer

JSON = {"Content-Type": "application/json"}


def order(**changes):
    return json.dumps({"id": "PO", "lines": [BEAM | changes]})


@pytest.mark.parametrize(
    ("body", "named"),
    [
        (order(lenght_mm=1), "lines[0].lenght_mm: unknown key"),
        (order(length_mm=2.38), "length_mm"),
        (order(length_mm="2380"), "lines[0].length_mm"),
        (order(weight_kn=1630), "weight_kn"),
        (order(weight_kn=float("nan")), "weight_kn: must be a finite number"),
        (order(mark="\x00"), "lines[0].mark"),
        (order(mark="\ud800"), "mark"),
        (order(**{"\ud800": 1}), ""),
        (order().replace('"weight_kn"', '"weight_kn": 20, "weight_kn"'), "weight_kn"),
        (order()[:-5], "line 1"),
        ("[]", "body"),
        ("", "body"),
        (b"\xff\xfe\xfa", ""),
    ],
    ids=lambda value: ascii(value)[-24:],
)
def test_bad_input_is_a_problem_that_names_its_cause_and_stores_nothing(scene, api, body, named):
    response = api.post("/orders", content=body, headers=JSON)
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
    assert named in response.json()["detail"]
    assert (scene.get("orders")["items"], scene.events("order")) == ([], [])


@pytest.mark.parametrize(
    ("path", "body", "said"),
    [
        ("/devices", b" " * 1_000_001, "1 MB"),
        ("/orders", b" " * 20_000_001, "20 MB"),
        ("/orders", b"[" * 10**5, "deep"),
    ],
    ids=["usual", "order", "nested"],
)
def test_a_body_past_a_limit_is_refused_with_the_limit(api, path, body, said):
    response = api.post(path, content=body, headers=JSON)
    assert (response.status_code, response.headers["content-type"]) == (413, "application/problem+json")
    assert said in response.json()["detail"]


def test_one_fault_is_told_once(api):
    errors = api.post("/orders", content=order(lenght_mm=1), headers=JSON).json()["errors"]
    assert errors == [{"field": "lines[0].lenght_mm", "message": "unknown key"}]


def test_a_whole_number_may_be_written_with_zero_decimals(scene):
    assert len(scene.pieces(BEAM | {"quantity": 3.0})) == 3


def test_the_token_is_checked_before_the_body(api, api_as):
    assert api_as("viewer").post("/orders", content="{", headers=JSON).status_code == 403
    response = api.post("/orders", content="{", headers=JSON | {"Authorization": "Bearer lg_wrong"})
    assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer")


def test_a_revoked_token_stops_at_once(scene, api):
    token = scene.post("/tokens", {"name": "old scheduler", "role": "scheduler"})
    headers = {"Authorization": f"Bearer {token['token']}"}
    assert api.get("/orders", headers=headers).status_code == 200
    scene.post(f"/tokens/{token['id']}/revoke", status=200)
    assert api.get("/orders", headers=headers).status_code == 401


def test_an_idempotency_key_is_carried_out_once_for_each_caller_and_for_a_day(scene, api, api_as, clock):
    piece = scene.pieces()[0]

    def hold(client, reason="Crack"):
        return client.post(
            "/holds", json={"element": piece, "reason": reason}, headers={"Idempotency-Key": "k"}
        )

    first = answer(hold(api), 201)
    assert answer(hold(api), 201) == first
    assert answer(hold(api, "Another"), 422)["errors"][0]["field"] == "Idempotency-Key"
    assert answer(hold(api_as("operator")), 201)["id"] == 2
    clock.advance(hours=25)
    assert answer(hold(api), 201)["id"] == 3


def test_a_tokens_secret_is_not_kept_for_a_repeat(api):
    def create():
        return api.post("/tokens", json={"name": "erp", "role": "viewer"}, headers={"Idempotency-Key": "k"})

    assert answer(create(), 201)["token"] not in json.dumps(answer(create(), 409))


@pytest.mark.parametrize(
    "order_id", ["2026/114", "Заказ №7", "50%25 a?b#c", "x/cancel", "'; DROP TABLE orders"]
)
def test_any_id_can_be_addressed(scene, order_id):
    assert scene.order(BEAM, id=order_id)["id"] == order_id


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/orders/none", 404),
        ("/orders/a%00", 422),
        ("/orders/%ff", 404),
        ("/nothing", 404),
        ("/orders?cursor=x", 422),
        ("/orders?cursor=99999999999999999999", 422),
        ("/orders?limit=0", 422),
        ("/orders?stauts=pending", 422),
        ("/events?after=-1", 422),
    ],
)
def test_a_wrong_address_is_a_problem(api, path, status):
    assert answer(api.get(path), status)["status"] == status


def test_pages_of_a_list_neither_skip_nor_repeat_while_it_grows(scene):
    pieces = scene.pieces(BEAM | {"quantity": 7})
    seen, cursor = [], ""
    while cursor is not None:
        page = scene.get("elements", limit=3, cursor=cursor)
        seen, cursor = seen + [piece["id"] for piece in page["items"]], page["next"]
        scene.pieces()
    assert seen == pieces[::-1]


def test_search_ignores_case_in_any_script_and_has_no_wildcards(scene):
    scene.pieces(BEAM | {"mark": "ФБС-Ä1"}, BEAM | {"mark": "100%"})
    assert [
        [one["mark"] for one in scene.get("elements", q=text)["items"]] for text in ("фбс-ä", "%", "_")
    ] == [
        ["ФБС-Ä1"],
        ["100%"],
        [],
    ]


def test_the_examples_in_the_openapi_document_can_be_posted(app, api):
    document = app.openapi()
    body = document["paths"]["/api/v1/orders"]["post"]["requestBody"]["content"]["application/json"]
    assert api.post("/orders", json=body["schema"]["examples"][0]).status_code == 202
    for path, name in (("/devices", "NewDevice"), ("/devices/TLL-0181/inspections", "NewInspection")):
        fields = document["components"]["schemas"][name]["properties"]
        example = {key: field["examples"][0] for key, field in fields.items() if "examples" in field}
        assert api.post(path, json=example).status_code == 201


@pytest.mark.parametrize("path", ["/api/v1/orders", "/api/v1/imports", "/sign-in"])
def test_a_caller_who_hangs_up_before_the_body_ends_is_no_server_error(app, api, path):
    async def cut_off(scope, _receive, send):
        async def hang_up():
            return {"type": "http.disconnect"}

        await app(scope, hang_up, send)

    headers = {"Authorization": api.headers["Authorization"]}
    sent = {"json": {}} if path.endswith("orders") else {"files": {"file": ("a.csv", "a")}}
    assert TestClient(cut_off).post(path, headers=headers, **sent).status_code == 400
