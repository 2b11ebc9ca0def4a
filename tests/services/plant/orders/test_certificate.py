import re
from datetime import timedelta

from domain.curing.reading import Reading
from services.plant.curing.readings import store_readings
from services.store.tables.lifts import Lift
from tests.support.documents import load_catalogue, pdf_text
from tests.support.scenes import BEAM, SOUND_LOOP


def lifted(scene, piece, outcome="complete"):
    lift = scene.post("/lifts", scene.lift_request(piece))
    scene.post(f"/lifts/{lift['id']}/{outcome}", status=200)
    return lift


def certificate(scene, piece):
    return pdf_text(scene.api.get(f"/elements/{piece}/certificate.pdf"))


def test_a_piece_that_was_only_refused_has_no_certificate(scene, api):
    piece = scene.strong_piece(cube_mpa=10)
    assert scene.refusal(scene.lift_request(piece)) == ["strength_low"]
    assert api.get(f"/elements/{piece}/certificate.pdf").status_code == 409


def test_a_release_by_sensors_shows_its_evidence_devices_and_event(scene, plant):
    (piece,) = scene.pieces()
    pour = scene.pour(piece, hours_ago=24, sensors=["T1"])
    with plant.transaction() as tx:
        store_readings(
            tx, [Reading("T1", scene.now - timedelta(minutes=10 * n), 20) for n in range(144, -1, -1)]
        )
    lift = lifted(scene, piece)
    text, (event,) = certificate(scene, piece), scene.events("lift.approved")
    for words in (
        f"Pour {pour}",
        "Required 15 MPa cube",
        "calibration version 1",
        "maturity 480",
        "Approved 2026-06-01 06:00 UTC",
        "Catalogue built in",
        *(f"{serial} TLL18, Rd, 16 kN 2026-05-31" for serial in lift["request"]["devices"]),
    ):
        assert words in text
    shown = re.search(r"Safe strength (\S+) MPa cube by the weakest sensor", text)
    assert 19.19 <= float(shown[1]) <= 0.8 * 24 + 1e-9
    assert event["id"] in text.replace(" ", "")
    assert "NOT RELEASED" not in text


def test_what_happens_later_does_not_rewrite_a_release(scene, api, clock):
    piece = scene.strong_piece(cube_mpa=22)
    lift, element = lifted(scene, piece), scene.get("elements", piece)
    before = certificate(scene, piece)
    clock.advance(days=3)
    scene.test(element["pour"], 41)
    scene.post(f"/devices/{lift['request']['devices'][0]}/inspections", {"findings": SOUND_LOOP})
    load_catalogue(api, "article,axial_kn\nTLL18,15\n")
    scene.order(BEAM | {"min_cube_mpa": 25}, id=element["order"], revision=2)
    assert "Safe strength 22 MPa" in before
    assert certificate(scene, piece) == before.replace("Issued 2026-06-01", "Issued 2026-06-04")


def test_an_approval_that_was_never_completed_releases_nothing(scene):
    lifted(scene, piece := scene.strong_piece(), "cancel")
    assert "NOT RELEASED" in certificate(scene, piece)


def test_a_hold_placed_since_is_the_first_thing_on_the_certificate(scene):
    lifted(scene, piece := scene.strong_piece())
    scene.post("/holds", {"element": piece, "reason": "A crack by the anchor"})
    text = certificate(scene, piece)
    assert text.startswith("ON HOLD")
    assert "A crack by the anchor" in text


def test_an_altered_record_gives_no_certificate(scene, api, plant):
    lift = lifted(scene, piece := scene.strong_piece())
    with plant.transaction() as tx:
        row = tx.db.get(Lift, lift["id"])
        row.request = row.request | {"sling_angle_deg": 10.0}
    assert "does not match the event log" in api.get(f"/elements/{piece}/certificate.pdf").json()["detail"]
