"""Curing reports, certificates, labels and exports."""

import csv
import io
import re

import openpyxl
import pytest

from services.documents.curing_plot import HEIGHT, WIDTH, Curve, plot_svg
from services.plant.overview import certificate_sets, exports
from tests.services.pages.board.reading import Shown
from tests.support.documents import pdf_text
from tests.support.jobs import run_due_jobs
from tests.support.scenes import BEAM, answer

LINE = BEAM | {"quantity": 3, "piece_ids": ["4711"], "drawing": "D-7", "notes": {"Finish": "=1+1"}}


@pytest.fixture
def cast(hall, scene, plant):
    """Three beams, cast at 09:00 in Helsinki and cured for 20 h. The first is stripped."""
    answer(scene.api.put("/settings/plant", json={"time_zone": "Europe/Helsinki"}))
    scene.post("/orders", {"id": "PO", "project": "Harbour #flats", "lines": [LINE]}, 202)
    run_due_jobs(plant)
    pieces = [piece["id"] for piece in scene.get("orders", "PO")["elements"]]
    hall.bed()
    hall.pour(pieces=pieces, id="MON", strip_in_h=20)
    hall.cure(20)
    hall.strip(pieces[0])
    return pieces


def certificate(scene, piece):
    return pdf_text(scene.api.get(f"/elements/{piece}/certificate.pdf"))


def rows(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_a_curing_report_has_the_pours_record_and_its_plots(cast, scene, api):
    scene.test("MON", 19)
    text = pdf_text(api.get("/pours/MON/report.pdf"))
    for words in (
        "Cast 2026-06-01 09:00 EEST",
        "Bed B1",
        "Harbour #flats",
        "Needed: 15 MPa",
        "Accepted readings",
        "400 °C·h",
        "19, 20 MPa",
        f"{cast[0]} 4711",
    ):
        assert words in text


def test_a_pour_with_nothing_measured_has_a_report_that_says_so(scene, api):
    pour = scene.pour(*scene.pieces(), sensors=["T"])
    scene.post("/holds", {"pour": pour, "reason": "Wrong cover"})
    text = pdf_text(api.get(f"/pours/{pour}/report.pdf"))
    assert all(words in text for words in ("ON HOLD", "Wrong cover", "no evidence"))


def test_a_plot_puts_a_point_in_its_place_and_leaves_a_gap_open():
    svg = plot_svg("T", [Curve("T", [[(0, 0), (5, 10)], [(9, 30), (10, 30)]])], hours=10, unit="°C")
    lines = re.findall(r'points="([^"]+)"', svg)
    assert any(line.endswith(f" {WIDTH / 2:.1f},{-HEIGHT / 3:.1f}") for line in lines)
    assert f"{WIDTH * 0.9:.1f},{-HEIGHT:.1f} {WIDTH:.1f},{-HEIGHT:.1f}" in lines


def test_an_orders_certificates_name_the_pieces_that_have_none(cast, api):
    text = pdf_text(api.get("/orders/PO/certificates.pdf"))
    assert (text.count("Enclosed"), text.count("None: no lift was approved")) == (1, 2)
    own = text[text.index(f"Release certificate {cast[0]}") :]
    assert all(words in own for words in ("Project Harbour #flats", "Cast 2026-06-01 09:00", "4711", "D-7"))


def test_a_long_orders_certificates_come_in_parts_that_miss_no_piece(cast, api, web, monkeypatch):
    monkeypatch.setattr(certificate_sets, "PER_PART", 2)
    assert "must be 1 to 2" in answer(api.get("/orders/PO/certificates.pdf"), 422)["detail"]
    links = [link for link in Shown(web.get("/orders/PO/certificates.pdf")).links if "part=" in link]
    parts = [pdf_text(web.get(link)) for link in links]
    assert [[piece in part for piece in cast] for part in parts] == [
        [True, True, False],
        [False, False, True],
    ]


def test_a_loads_certificates_are_those_of_its_pieces(cast, hall, scene, api):
    hall.strip(cast[1])
    load = scene.post("/loads", {"elements": [cast[1]]})["id"]
    text = pdf_text(api.get(f"/loads/{load}/certificates.pdf"))
    assert (f"Release certificate {cast[1]}" in text, cast[0] in text) == (True, False)


def test_a_move_without_approval_stays_on_the_certificate_when_its_hold_has_ended(cast, hall, scene):
    move = {"stage": "demould", "at": hall.in_hours(-10), "reason": "Crane was needed"}
    assert scene.api.post(f"/elements/{cast[1]}/moved", json=move).is_success
    for hold in scene.get("holds", open=True)["items"]:
        scene.post(f"/holds/{hold['id']}/end", {"reason": "Inspected"}, 200)
    text = certificate(scene, cast[1])
    assert "MOVED WITHOUT APPROVAL" in text
    assert re.search(r"19:00 EEST\. The safe strength was (8|7\.9) MPa, and 15 MPa was needed", text)


def test_a_correction_and_a_scrapping_show_on_the_certificate(cast, hall, scene):
    scene.post("/pours/MON/correct", {"cast_at": hall.in_hours(-19.5), "reason": "Ticket says so"}, 200)
    assert re.search(
        r"Corrections .*09:30.*, not .*09:00.*Reason: Ticket says so", certificate(scene, cast[0])
    )
    assert "Ticket says so" in pdf_text(scene.api.get("/pours/MON/report.pdf"))
    scene.post(f"/elements/{cast[0]}/scrap", {"reason": "Dropped", "recast": False}, 200)
    assert "SCRAPPED" in certificate(scene, cast[0])


def test_labels_show_weight_mark_project_and_the_plants_id(cast, web):
    """16.3 kN is 1.66 t."""
    wanted = f"{cast[0]} Weight 1.7 t Mark FB-1 Id 4711 Harbour #flats Order PO rev 1"
    assert wanted in Shown(web.get("/labels/pieces?order=PO")).text()
    assert "B1 Bed" in pdf_text(web.get("/labels/beds?format=pdf"))


def test_days_are_the_plants_and_both_ends_count(cast, hall, scene):
    """It is 05:00 on 2 June there."""
    hall.pour(None, id="midnight", cast_at="2026-06-01T21:00:00Z")
    hall.pour(None, id="before", cast_at="2026-06-01T20:59:00Z")

    def found(what, **days):
        return [item["id"] for item in scene.get(what, **days)["items"]]

    assert found("pours", since="2026-06-02") == ["midnight"]
    assert found("pours", since="2026-06-01", until="2026-06-01") == ["before", "MON"]
    assert found("elements", since="2026-06-02") == scene.get("pours", "midnight")["elements"]
    assert (len(found("lifts", since="2026-06-02")), found("lifts", until="2026-06-01")) == (1, [])
    assert scene.api.get("/pours?since=2026-06-02&until=2026-06-01").status_code == 422


def test_exports_follow_the_filters_and_keep_text_as_text(cast, api, web):
    (piece,) = rows(api.get("/exports/elements?next_stage=yard"))
    assert (piece["Plant's id"], piece["Bed"], piece["Cast"]) == ("4711", "B1", "2026-06-01 09:00+03:00")
    assert [(pour["Pour"], pour["Pieces"]) for pour in rows(web.get("/exports/pours"))] == [("MON", "3")]
    (lift,) = rows(web.get("/exports/lifts?status=completed"))
    assert (lift["Piece"], lift["Devices"].count("D-")) == (cast[0], 2)
    (link,) = (link for link in Shown(web.get("/pieces?order=PO&readiness=")).links if "xlsx" in link)
    sheet = openpyxl.load_workbook(io.BytesIO(web.get(link).content)).active
    assert [row[0].value for row in sheet.rows] == ["Piece", *reversed(cast)]
    assert not [cell for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_an_export_has_every_page_up_to_its_limit(scene, api, monkeypatch):
    scene.order(BEAM | {"quantity": 501})
    assert len({row["Piece"] for row in rows(api.get("/exports/elements"))}) == 501
    monkeypatch.setattr(exports, "MOST_ROWS", 500)
    assert "choose fewer days" in answer(api.get("/exports/elements"), 413)["detail"]


def test_a_certificate_says_whose_given_design_it_is_and_that_a_pass_was_imported(scene, api, clock):
    register = b"serial,article,last passed\nA,TLL18,2026-05-14\nB,TLL18,2026-05-14"
    answer(api.post("/register/import", files={"file": register}))
    given = {"reference": "Drawing K-12 rev B", "points": 2, "devices": ["TLL18"], "cube_mpa": 15}
    line = {key: value for key, value in BEAM.items() if key != "systems"} | {"given_design": given}
    (piece,) = (one["id"] for one in scene.order(line, id="PO")["elements"])
    assert api.post("/orders/PO/lines/FB-1/accept", json={"revision": 1}).is_success
    run_due_jobs(scene.plant)
    clock.advance(hours=25)
    scene.test(scene.pour(piece), 30)
    scene.post("/lifts", scene.lift_request(piece, devices=["A", "B"]))
    text = certificate(scene, piece)
    assert "designed by others: Drawing K-12 rev B" in text
    assert ("2026-05-14, imported" in text, "of 0 kN" in text) == (True, False)
