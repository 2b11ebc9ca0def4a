from tests.support.mistakes import WHY


def kinds(pour):
    return [doubt["kind"] for doubt in pour["doubts"]]


def test_an_empty_beds_probe_earns_nothing_for_a_pour_on_another_until_it_is_confirmed(hall, scene):
    hall.bed(), hall.bed("B2")
    (piece,) = scene.pieces()
    pour = hall.pour("B1", [piece], sensors=["B2-T"])
    assert kinds(pour) == ["other_bed"]
    hall.cure(20, "B2-T")
    request = scene.lift_request(piece)
    assert scene.refusal(request) == ["in_doubt"]
    scene.post(f"/doubts/{pour['doubts'][0]['id']}/confirm", WHY, 200)
    scene.post("/lifts", request)


def test_it_is_doubted_when_added_too_and_its_removal_settles_that(hall, scene):
    hall.bed(), hall.bed("B2")
    pour = hall.pour()["id"]
    added = scene.post(f"/pours/{pour}/sensors", {"sensors": ["B2-T", "portable"]}, 200)
    assert kinds(added) == ["other_bed"]
    assert kinds(scene.post(f"/pours/{pour}/correct", WHY | {"remove_sensors": ["B2-T"]}, 200)) == []


def test_a_probe_that_is_in_the_other_beds_pour_raises_one_doubt(hall, clock):
    hall.bed(), hall.bed("B2")
    hall.pour("B2")
    clock.advance(minutes=10)
    assert kinds(hall.pour("B1", sensors=["B2-T"])) == ["shared_probe"]
