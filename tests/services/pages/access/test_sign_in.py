from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlmodel import SQLModel, select

from domain.errors import Rejected
from services.plant.access.first_admin import offer_setup
from services.plant.access.signing_in import sign_in_by_password
from services.settings import Settings
from tests.services.pages.access.people import PASSWORD, PIN, Visitor, add_user, enrolled, signed_in


@pytest.fixture
def operator(plant):
    return add_user(plant, "Crane operator")


@pytest.fixture
def visitor(app):
    return Visitor(app)


def test_a_name_signs_in_whatever_its_case_and_an_operator_lands_on_the_tablet(visitor, operator):
    assert visitor.sign_in(" crane  OPERATOR ").url.path == "/tablet"


def test_signing_in_leads_back_to_the_page_asked_for_but_never_to_another_site(visitor, operator):
    asked = visitor.get("/tablet?stage=yard").url
    assert visitor.submit(str(asked), name="Crane operator", password=PASSWORD).url.query == b"stage=yard"
    led = visitor.submit("/sign-in?next=//other.invalid", name="Crane operator", password=PASSWORD).url
    assert str(led) == "http://testserver/tablet"


@pytest.mark.parametrize(
    ("name", "password"), [("Crane operator", "wrong-one"), ("nobody", PASSWORD), ("Crane operator", PIN)]
)
def test_a_refusal_does_not_say_whether_the_name_exists(visitor, operator, name, password):
    refusal = visitor.sign_in(name, password)
    assert "The name or the password is wrong" in refusal.text
    assert f'value="{password}"' not in refusal.text
    assert not visitor.is_signed_in


def test_a_user_without_a_password_is_not_let_in_by_an_empty_one(visitor, web):
    assert visitor.sign_in("admin-1", "").status_code == 422


def test_the_session_cookie_is_out_of_reach_of_scripts_and_of_plain_http(app, operator):
    cookie = (
        Visitor(app, base_url="https://testserver").sign_in("Crane operator").history[0].headers["set-cookie"]
    )
    assert cookie.startswith("__Host-liftgate-session=")
    assert all(mark in cookie for mark in ("HttpOnly", "Secure", "SameSite=lax"))


def test_signing_out_ends_the_session_on_the_server(app, operator):
    visitor = signed_in(app, "Crane operator")
    copy = Visitor(app, cookies=dict(visitor.cookies))
    assert copy.is_signed_in
    visitor.submit("/sign-out")
    assert not copy.is_signed_in


def test_a_session_ends_after_twelve_hours(app, operator, clock):
    visitor = signed_in(app, "Crane operator")
    clock.advance(hours=11, minutes=59)
    assert visitor.is_signed_in
    clock.advance(minutes=1)
    assert not visitor.is_signed_in


def test_no_secret_is_stored(app, plant, operator):
    tablet = enrolled(app, plant)
    tablet.sign_in(PASSWORD, "typed into the wrong field")
    tablet.by_pin("Crane operator")
    with plant.reading() as tx:
        rows = [
            tx.db.exec(select(*table.columns, table.columns[0])).all()
            for table in SQLModel.metadata.sorted_tables
        ]
    assert "Crane operator" in str(rows)
    for secret in (
        PASSWORD,
        f"'{PIN}'",
        tablet.cookies["liftgate-session"],
        tablet.cookies["liftgate-tablet"],
    ):
        assert secret not in str(rows)


def test_five_wrong_tries_start_a_wait_that_doubles_and_holds_for_the_right_password(
    visitor, operator, clock
):
    assert [visitor.sign_in("Crane operator", "wrong").status_code for _ in range(6)] == [422] * 5 + [429]
    assert "wait 30 s" in visitor.sign_in("Crane operator").text
    clock.advance(seconds=30)
    assert visitor.sign_in("Crane operator", "wrong").status_code == 422
    assert "wait 60 s" in visitor.sign_in("Crane operator").text
    clock.advance(seconds=60)
    visitor.sign_in("Crane operator")
    assert visitor.is_signed_in
    assert visitor.sign_in("Crane operator", "wrong").status_code == 422


def test_tries_sent_all_at_once_are_counted_too(plant, operator):
    def outcome(number):
        with pytest.raises(Rejected) as refusal:
            sign_in_by_password(plant, "Crane operator", "wrong", f"tablet-{number}")
        return type(refusal.value).__name__

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(outcome, range(12))).count("WrongSecret") == 5


def test_one_address_gets_thirty_wrong_tries_in_ten_minutes_and_right_ones_cost_none(plant, operator, clock):
    for number in range(30):
        sign_in_by_password(plant, "Crane operator", PASSWORD, "office")
        with pytest.raises(Rejected, match="is wrong"):
            sign_in_by_password(plant, f"name-{number}", "wrong", "office")
    with pytest.raises(Rejected, match="wait 10 min"):
        sign_in_by_password(plant, "Crane operator", PASSWORD, "office")
    assert sign_in_by_password(plant, "Crane operator", PASSWORD, "hall")
    clock.advance(minutes=10)
    assert sign_in_by_password(plant, "Crane operator", PASSWORD, "office")


def test_a_pin_works_on_an_enrolled_tablet_and_nowhere_else(app, plant, visitor, operator):
    tablet = enrolled(app, plant)
    assert not tablet.is_signed_in
    assert "Crane operator" in tablet.get("/sign-in").text
    assert tablet.by_pin("Crane operator").url.path == "/tablet"
    assert "Crane operator" not in visitor.get("/sign-in").text
    assert "only on an enrolled tablet" in visitor.by_pin("Crane operator").text
    assert not visitor.is_signed_in


def test_wrong_pins_are_throttled_apart_from_passwords_until_an_admin_gives_a_new_one(
    app, plant, web, operator
):
    tablet = enrolled(app, plant)
    assert [tablet.by_pin("Crane operator", "9999").status_code for _ in range(6)] == [422] * 5 + [429]
    signed_in(app, "Crane operator")
    web.post(f"/settings/users/{operator}/pin", data={"pin": "7305"})
    tablet.by_pin("Crane operator", "7305")
    assert tablet.is_signed_in


def test_revoking_a_tablet_ends_its_sessions_and_its_pins(app, plant, web, scene, operator):
    tablet = enrolled(app, plant)
    tablet.by_pin("Crane operator")
    (enrolment,) = scene.events("tablet.enrolled")
    web.post(f"/settings/tablets/{enrolment['subject']}/revoke")
    assert not tablet.is_signed_in
    assert tablet.by_pin("Crane operator").status_code == 409


@pytest.mark.parametrize("role", ["engineer", "admin"])
def test_a_pin_never_gives_an_engineers_or_admins_powers(app, plant, web, operator, role):
    tablet = enrolled(app, plant)
    tablet.by_pin("Crane operator")
    web.post(f"/settings/users/{operator}/role", data={"role": role})
    assert not tablet.is_signed_in
    assert tablet.by_pin("Crane operator").status_code == 422
    assert web.post(f"/settings/users/{operator}/pin", data={"pin": PIN}).status_code == 422
    assert web.post("/settings/users", data={"name": "other", "role": role, "pin": PIN}).status_code == 422


@pytest.mark.parametrize(
    ("demo", "host", "admitted"),
    [
        (True, "127.0.0.1:8000", True),
        (True, "localhost", True),
        (True, "localhost.other.invalid", False),
        (True, "127.0.0.1.other.invalid", False),
        (False, "127.0.0.1:8000", False),
    ],
)
def test_one_click_signs_in_only_to_the_demo_on_loopback(app, demo, host, admitted):
    app.state.settings = Settings(demo=demo)
    visitor = Visitor(app, base_url=f"http://{host}")
    assert ("Enter the demo" in visitor.get("/sign-in").text) == admitted
    visitor.submit("/sign-in/demo?next=/account", role="admin")
    assert (visitor.get("/settings/users").url.path == "/settings/users") == admitted


def setup_link(plant):
    with plant.transaction() as tx:
        return (secret := offer_setup(tx)) and f"/setup/{secret}"


SETUP = {"name": "lead", "password": PASSWORD, "again": PASSWORD, "time_zone": "Europe/Helsinki"}


def test_the_setup_link_makes_one_admin_once(app, plant, visitor, scene):
    link = setup_link(plant)
    assert visitor.submit(link, **SETUP | {"again": "something else"}).status_code == 422
    assert visitor.submit(link, **SETUP | {"time_zone": "Nowhere"}).status_code == 422
    visitor.submit(link, **SETUP)
    assert visitor.get("/settings/users").url.path == "/settings/users"
    assert scene.get("settings", "plant")["time_zone"] == "Europe/Helsinki"
    assert Visitor(app).submit(link, **SETUP | {"name": "second"}).status_code == 404
    assert setup_link(plant) is None


def test_the_setup_link_ends_with_a_newer_one_after_a_day_or_once_there_is_an_admin(plant, visitor, clock):
    first, second = setup_link(plant), setup_link(plant)
    assert [visitor.get(link).status_code for link in (first, second)] == [404, 200]
    clock.advance(hours=24)
    assert visitor.get(second).status_code == 404
    third = setup_link(plant)
    add_user(plant, "lead", "admin")
    assert visitor.get(third).status_code == 404
