import pytest

from tests.support.documents import pdf_text
from tests.support.scenes import BEAM, MIX

MARK = "<i>В/1</i>.pdf"
SHEET = "/orders/A%2F1/sheets/%3Ci%3E%D0%92%2F1%3C%2Fi%3E.pdf"


@pytest.fixture
def piece(scene):
    return scene.order(BEAM | {"mark": MARK}, id="A/1")["elements"][0]["id"]


@pytest.mark.parametrize("address", [SHEET, "/pieces/P-00001/sheet", "/orders/A%2F1/parts"])
def test_a_mark_stays_text_on_the_page_and_in_its_pdf(web, piece, address):
    page = web.get(address).text
    assert "&lt;i&gt;В/1&lt;/i&gt;.pdf" in page
    assert "<i>" not in page
    assert f'href="{address}?format=pdf"' in page
    assert MARK in pdf_text(web.get(f"{address}?format=pdf"))


def test_the_chosen_mix_carries_over_to_the_pdf(scene, web, piece):
    scene.post("/mixes", {"id": "M", **MIX})
    page = web.get(f"{SHEET}?mix=M").text
    assert ">18.8<" in page
    assert "?mix=M&amp;format=pdf" in page


def test_a_refused_pin_says_why_and_only_engineers_are_offered_one(web, web_as, piece):
    refused = web.post(SHEET, data={"article": "SRA12x195", "anchor_count": "2"})
    assert refused.status_code == 409
    assert "SRA12x195 does not pass" in refused.text
    assert web.post(SHEET, data={"article": ""}).status_code == 422
    assert "Check and pin" not in web_as("viewer").get(SHEET).text


def test_recorded_positions_reach_the_design(scene, web, piece):
    scene.pour(piece)
    places = {"[0][0]": "600", "[0][1]": "250", "[1][0]": "1780", "[1][1]": "250", "[2][0]": "", "[2][1]": ""}
    typed = {f"positions_mm{key}": text for key, text in places.items()}
    page = web.post(f"/pieces/{piece}/anchors", data={"article": "TF18x150", "reason": "Measured", **typed})
    assert "These anchors pass" in page.text
    assert scene.get("elements", piece)["design"]["anchor"]["positions_mm"] == [[600, 250], [1780, 250]]


def test_a_catalogues_faults_are_listed_on_its_page(web):
    page = web.post(
        "/catalogue", files={"file": ("own.csv", b"article,price\nSRA18x305,dear\nNone such,1\n")}
    )
    assert page.status_code == 422
    assert page.text.count("data-fault-of") == 2


def test_the_sheet_and_the_tablet_give_the_same_tonnes(web, scene):
    # 19.7 kN is the weight of 2.008 t.
    piece = scene.strong_piece(BEAM | {"weight_kn": 19.7})
    assert "(2.1 t)" in web.get(f"/pieces/{piece}/sheet").text
    assert "2.1 t" in web.get(f"/tablet/pieces/{piece}").text
