import re

import pytest

from tests.services.pages.access.people import PASSWORD, Visitor, add_user, enrolled, signed_in

NEW = "another long secret"


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"password": "too short"}, "12 to 200 characters"),
        ({"password": "a" * 20}, "too easy"),
        ({"pin": "12"}, "4 to 12 digits"),
        ({"pin": "1234"}, "too easy"),
        ({"password": ""}, "a password, a PIN or both"),
        ({"name": "ADMIN-1"}, "already a user"),
        ({"role": "boss"}, "must be &#39;admin&#39;"),
    ],
)
def test_a_bad_user_is_refused_by_its_field_and_nothing_is_stored(web, scene, changes, fault):
    fields = {"name": "fitter-1", "role": "maintenance", "password": PASSWORD} | changes
    refusal = web.post("/settings/users", data=fields)
    assert refusal.status_code in (409, 422)
    assert fault in refusal.text
    assert re.search(rf'name="{next(iter(changes))}" aria-invalid', refusal.text)
    assert f'value="{fields["name"]}"' in refusal.text
    assert len(scene.events("user.created")) == 1


@pytest.mark.parametrize(
    ("action", "fields"),
    [
        ("disable", {}),
        ("sign-out", {}),
        ("remove-pin", {}),
        ("role", {"role": "viewer"}),
        ("password", {"password": NEW}),
    ],
)
def test_a_change_to_a_user_signs_them_out(app, plant, web, action, fields):
    user = add_user(plant, "operator-1")
    visitor = signed_in(app, "operator-1")
    assert web.post(f"/settings/users/{user}/{action}", data=fields).status_code == 200
    assert not visitor.is_signed_in


def test_a_disabled_user_gets_in_neither_way_until_enabled(app, plant, web):
    user, tablet = add_user(plant, "operator-1"), enrolled(app, plant)
    web.post(f"/settings/users/{user}/disable")
    assert (tablet.sign_in("operator-1").status_code, tablet.by_pin("operator-1").status_code) == (422, 422)
    web.post(f"/settings/users/{user}/enable")
    signed_in(app, "operator-1")


@pytest.mark.parametrize("action", ["disable", "role"])
def test_the_last_admin_is_kept(app, plant, action):
    address = f"/settings/users/{add_user(plant, 'lead', 'admin')}/{action}"
    lead = signed_in(app, "lead")
    assert "the only admin" in lead.submit(address, role="viewer").text
    add_user(plant, "deputy", "admin")
    assert lead.submit(address, role="viewer").url.path == "/sign-in"


def test_changing_ones_password_takes_the_present_one_and_signs_out_elsewhere(app, plant):
    add_user(plant, "operator-1")
    here, elsewhere = signed_in(app, "operator-1"), signed_in(app, "operator-1")
    assert (
        "is not your password" in here.submit("/account/password", present="x", password=NEW, again=NEW).text
    )
    assert elsewhere.is_signed_in
    here.submit("/account/password", present=PASSWORD, password=NEW, again=NEW)
    assert (here.is_signed_in, elsewhere.is_signed_in) == (True, False)
    assert [Visitor(app).sign_in("operator-1", one).status_code for one in (PASSWORD, NEW)] == [422, 200]


def test_a_user_changes_their_own_pin_with_their_password(app, plant):
    add_user(plant, "operator-1")
    own, tablet = signed_in(app, "operator-1"), enrolled(app, plant)
    assert own.submit("/account/pin", present="x", pin="7305").status_code == 422
    own.submit("/account/pin", present=PASSWORD, pin="7305")
    assert [tablet.by_pin("operator-1", pin).status_code for pin in ("4821", "7305")] == [422, 200]


def test_a_token_is_shown_once_and_works_until_revoked(web):
    secret = re.search(
        r"lg_[\w-]+", web.post("/settings/tokens", data={"name": "erp", "role": "viewer"}).text
    )[0]
    listing, bearer = web.get("/settings/tokens").text, {"Authorization": f"Bearer {secret}"}
    assert secret not in listing
    assert web.get("/api/v1/orders", headers=bearer).status_code == 200
    web.post(re.search(r"/settings/tokens/\w+/revoke", listing)[0])
    assert web.get("/api/v1/orders", headers=bearer).status_code == 401
