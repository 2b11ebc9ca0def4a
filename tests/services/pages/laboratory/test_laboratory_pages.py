from tests.services.pages.board.reading import Shown
from tests.support.lab import TEN, proven_mix, verify

TESTED = {"tested_at": "2026-06-01T06:00", "basis": "cube"}


def stored(scene, pour):
    return [(test["results_mpa"], bool(test["voided_at"])) for test in scene.get("pours", pour)["tests"]]


def test_a_doubt_and_a_voids_effect_are_shown_before_they_are_saved(scene, web_as):
    lab, (piece,) = web_as("lab"), scene.pieces()
    pour = scene.pour(piece)
    typed = TESTED | {"results_mpa[0]": "2,5", "results_mpa[1]": "25"}
    assert "differ by more than half" in lab.post(f"/pours/{pour}/tests", data=typed).text
    assert 'value="2,5"' in lab.post(f"/pours/{pour}/tests", data=typed | {"seen": "back"}).text
    lab.post(f"/pours/{pour}/tests", data=typed | {"results_mpa[0]": "24"})
    voiding = {"number": "1", "reason": "Another pour's"}
    shown = lab.post(f"/pours/{pour}/void-test", data=voiding).text
    assert ("No longer ready" in shown, piece in shown, stored(scene, pour)) == (
        True,
        True,
        [([24, 25], False)],
    )
    assert "Voided by lab-1" in lab.post(f"/pours/{pour}/void-test", data=voiding | {"seen": "yes"}).text


def test_the_mornings_form_names_the_pour_of_each_fault_and_keeps_what_was_typed(scene, web_as):
    first, second = (scene.pour(*scene.pieces()) for _ in range(2))
    rows = {"rows[1].pour": first, "rows[1].results_mpa[0]": "17.25", "rows[1].results_mpa[1]": "18"}
    rows |= {"rows[2].pour": second, "rows[2].results_mpa[0]": "19"}
    page = web_as("lab").post("/laboratory", data=TESTED | rows)
    assert (page.status_code, f"{second}</span>: a test needs two" in page.text) == (422, True)
    assert ('value="17.25"' in page.text, stored(scene, first)) == (True, [])
    assert "Specimen 1" not in web_as("viewer").get("/laboratory").text


def test_a_file_in_doubt_is_saved_only_when_that_is_ticked(scene, web_as):
    lab, pour = web_as("lab"), scene.pour(*scene.pieces())
    sheet = {
        "file": ("press.csv", f"Pour,Tested,Result 1 (MPa),Result 2 (MPa)\n{pour},2026-06-01 06:00,81,82\n")
    }
    assert "hard to believe" in lab.post("/laboratory/sheet", data={"basis": "cube"}, files=sheet).text
    assert stored(scene, pour) == []
    lab.post("/laboratory/sheet", data={"basis": "cube", "in_doubt": "true"}, files=sheet)
    assert stored(scene, pour) == [([81, 82], False)]

    curve = {"file": ("lab.csv", "Age (h),Strength (MPa)\n7,30\n28,40\n")}
    mix = {"id": "days", "basis": "cube", "function": "en1992", "cured_at_celsius": "20"}
    assert "days typed as hours" in lab.post("/upload-mix", data=mix, files=curve).text
    assert scene.get("mixes", q="days")["items"] == []


def test_a_typed_calibration_in_days_is_asked_about(scene, web_as):
    typed = {"id": "days", "basis": "cube", "maturity.function": "en1992", "cured_at_celsius": "20"}
    for n, (age, mpa) in enumerate([(7, 30), (28, 40)]):
        typed |= {f"results[{n}].age_hours": age, f"results[{n}].strength": mpa}
    lab = web_as("lab")
    assert "days typed as hours" in lab.post("/new-mix", data=typed).text
    assert scene.get("mixes")["items"] == []
    assert "In doubt." in lab.post("/new-mix", data=typed | {"seen": "yes"}).text


def test_the_mixs_page_says_why_the_margin_holds_and_what_would_gain_time(scene, web):
    proven_mix(scene, TEN[:3])
    assert "7 more tests like these would release" in web.get("/mixes/m").text
    assert "99 such tests in 100" in web.get(f"/mixes/{proven_mix(scene, id='ten')['id']}").text
    proven_mix(scene, [], id="late", points=[{"maturity": 24, "mpa": 21}, {"maturity": 72, "mpa": 34}])
    assert ["first result is too late" in web.get(f"/mixes/{id}").text for id in ("m", "late")] == [
        False,
        True,
    ]


def test_voiding_a_verification_shows_the_margin_that_it_will_give(scene, web):
    proven_mix(scene)
    verify(scene, "m", 18, [1.5, 15])
    shown = web.post("/mixes/m/void-verification", data={"number": "11", "reason": "1.5 for 15"}).text
    assert "12.1 %" in shown
    assert scene.get("mixes", "m")["flagged_for"]


def test_calibrating_again_on_the_page_keeps_the_engineers_limits(scene, web):
    proven_mix(scene, [], margin=0.3, max_celsius=60)
    typed = {"id": "m", "basis": "cube", "maturity.function": "en1992", "cured_at_celsius": "20"}
    for n, (age, mpa) in enumerate([(12, 9), (24, 20)]):
        typed |= {f"results[{n}].age_hours": age, f"results[{n}].strength": mpa}
    web.post("/new-mix", data=typed)
    mix = scene.get("mixes", "m")
    assert (mix["version"], mix["margin"], mix["max_celsius"]) == (2, 0.3, 60)


def test_cylinders_chosen_once_by_mistake_are_not_offered_again(web, scene):
    pours = [scene.pour(*scene.pieces()) for _ in range(3)]
    for pour, basis in zip(pours, ("cube", "cube", "cylinder"), strict=True):
        test = {"tested_at": scene.now.isoformat(), "basis": basis, "results_mpa": [8, 9]}
        scene.post(f"/pours/{pour}/tests", test)
    assert Shown(web.get("/laboratory")).forms["/laboratory"]["basis"] == ["cube"]
    scene.post(f"/pours/{pour}/tests/1/void", {"reason": "They were cubes"}, 200)
    assert Shown(web.get(f"/pours/{pour}")).forms[f"/pours/{pour}/tests"]["basis"] == ["cube"]


def test_the_list_of_pours_marks_a_void_one_and_links_no_mix_without_a_curve(web, scene):
    pour = scene.pour(*scene.pieces(), mix="Plain")
    scene.post(f"/pours/{pour}/void", {"reason": "Entered twice"}, 200)
    page = Shown(web.get("/pours"))
    assert f"{pour} Void Plain tests only" in page.text("list")
    assert not [link for link in page.links if "Plain" in link]
