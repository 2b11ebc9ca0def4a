"""An inspection's photos and its certificate."""

import io

import pytest
from PIL import Image

from services.formats.photo import read_photo
from tests.support.documents import pdf_pages
from tests.support.pictures import picture
from tests.support.scenes import SOUND_LOOP, answer


@pytest.fixture
def inspection(scene):
    scene.device(serial="A", inspected_days_ago=None)
    findings = SOUND_LOOP | {"outer_wear_pct": 3.5}
    entry = scene.post("/devices/A/inspections", {"findings": findings, "note": '#panic("x") *bold*'})
    return f"/devices/A/inspections/{entry['id']}"


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_served_as_it_came_with_the_type_that_its_content_shows(api, scene, inspection, kind):
    sent = api.post(f"{inspection}/photos", files={"file": ("page.html", picture(kind), "text/html")})
    (photo,) = answer(sent, 201)["photos"]
    served = api.get(f"/devices/A/photos/{photo}")
    assert (served.content, served.headers["content-type"]) == (picture(kind), f"image/{kind.lower()}")
    assert served.headers["x-content-type-options"] == "nosniff"
    assert "sandbox" in served.headers["content-security-policy"]
    assert scene.get("devices", "A")["history"][-1]["photos"] == [photo]
    assert api.get(f"/devices/{scene.device()}/photos/{photo}").status_code == 404


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (lambda: b"", 422),
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', 422),
        (lambda: picture("GIF"), 422),
        (lambda: picture(size=(900, 900))[:-2000], 422),
        (lambda: picture("PNG", (8000, 7000), compress_level=1), 413),
        (lambda: picture() + bytes(10_000_000), 413),
    ],
)
def test_what_is_not_a_whole_picture_within_the_limits_is_refused(api, inspection, content, status):
    assert api.post(f"{inspection}/photos", files={"file": content()}).status_code == status


def test_an_inspection_holds_six_photos_and_none_twice(api, inspection):
    sent = [
        api.post(f"{inspection}/photos", files={"file": picture("PNG", shade=n)})
        for n in (0, 1, 2, 3, 4, 5, 0, 6)
    ]
    assert [one.status_code for one in sent] == [201] * 7 + [413]
    assert len(sent[6].json()["photos"]) == 6


def test_a_thumbnail_stands_the_way_that_the_camera_was_held():
    turned = Image.Exif()
    turned[0x0112] = 6
    thumbnail = read_photo(picture(size=(1280, 960), exif=turned)).thumbnail
    assert Image.open(io.BytesIO(thumbnail)).size == (480, 640)


def test_a_certificate_has_the_findings_beside_their_limits_and_the_note_as_text(api, inspection):
    (page,) = pdf_pages(api.get(f"{inspection}/certificate.pdf").content)
    assert "Diameter lost to outer wear at most 7 % 3.5 % Within the limit" in page
    for text in ("PASS", "valid to 2027-06-01", "None found.", '#panic("x") *bold*'):
        assert text in page


def test_a_certificate_says_when_its_pass_no_longer_holds(api, scene, clock, inspection):
    clock.advance(hours=1)
    scene.post("/devices/A/inspections", {"findings": SOUND_LOOP})
    assert "SUPERSEDED" in pdf_pages(api.get(f"{inspection}/certificate.pdf").content)[0]
    failed = scene.post("/devices/A/inspections", {"findings": {"broken_wires": 3}})
    assert (
        "DO NOT USE: the device is discarded"
        in pdf_pages(api.get(f"{inspection}/certificate.pdf").content)[0]
    )
    (page,) = pdf_pages(api.get(f"/devices/A/inspections/{failed['id']}/certificate.pdf").content)
    assert "Broken wires at most 2 3 PAST THE LIMIT" in page
    assert "Not measured" in page


def test_a_certificate_keeps_the_limit_that_held_at_the_inspection(api, scene):
    api.put("/articles/HOOK/limits", json={"limits": {"throat_mm": {"label": "Throat", "at_most": 44}}})
    scene.device("HOOK", serial="H", capacity_kn=32, inspected_days_ago=None)
    entry = scene.post("/devices/H/inspections", {"findings": {"throat_mm": 43, "defects": []}})
    answer(
        api.put("/articles/HOOK/limits", json={"limits": {"throat_mm": {"label": "Throat", "at_most": 42}}})
    )
    (page,) = pdf_pages(api.get(f"/devices/H/inspections/{entry['id']}/certificate.pdf").content)
    assert "Throat at most 44 mm 43 mm Within the limit" in page
