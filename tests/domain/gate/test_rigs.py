"""A whole rig at the gate: each member against the load where it hangs."""

import pytest

from domain.checks import Check
from domain.design.result import Design
from domain.gate.evidence import LiftRequest, RigEvidence
from domain.gate.rig_loads import whole_lift_kn
from tests.domain.gate.test_decision import ARTICLES, LOOP, NAN, REQUEST, STAGE, said

B = LOOP.model_copy(update={"serial": "B"})


def member(article, kn, serial="X", pin_mm=None, **changes):
    rated = ARTICLES[article].model_copy(update={"axial_kn": kn, "pin_mm": pin_mm})
    return LOOP.model_copy(update={"serial": serial, "article": rated, **changes})


def need(**changes):
    return {"device_need": STAGE.device_need.model_copy(update=changes)}


def with_rig(*more, base=(LOOP, B), piece=None, members=None, **changes):
    """Each anchor takes 12 kN, and the whole lift is 19 kN."""
    devices = (*base, *more)
    rig = RigEvidence(id="R", members=[one.serial for one in devices] if members is None else members)
    return said(devices=devices, rig=rig, piece={"whole_lift_kn": 19, **(piece or {})}, **changes)


@pytest.mark.parametrize(
    ("article", "load", "least_kn"),
    [
        *((leg, "the load on one leg", 12) for leg in ("CHAIN-SLING", "WIRE-SLING", "WEBBING-SLING")),
        *((leg, "the load on one leg", 12) for leg in ("SHACKLE", "HOOK")),
        *((top, "the whole lift", 19) for top in ("SPREADER", "LIFTING-BEAM", "MASTER-LINK")),
        ("ROLLING-BLOCK", "the load on its two legs", 24),
    ],
)
def test_a_member_above_the_anchors_is_rated_for_what_hangs_from_it(article, load, least_kn):
    assert with_rig(member(article, least_kn)) == []
    assert with_rig(member(article, least_kn - 0.1)) == [
        f"device_mismatch: X ({article}) does not suit: its rating is {least_kn - 1}.9 kN and {load} is "
        f"{least_kn}.0 kN."
    ]
    assert with_rig(member(article, NAN)) != []


def test_more_legs_do_not_lower_the_load_on_one():
    assert len(with_rig(*(member("CHAIN-SLING", 6, serial) for serial in "WXYZ"))) == 4


@pytest.mark.parametrize(("lateral_kn", "leg_kn"), [(13.01, "13.1"), (5, "12.0")])
def test_a_leg_carries_the_greater_of_an_anchors_two_pulls(lateral_kn, leg_kn):
    words = with_rig(member("WIRE-SLING", 4), stage=need(lateral_kn=lateral_kn))[-1]
    assert words.endswith(f"its rating is 4 kN and the load on one leg is {leg_kn} kN.")


def test_an_unknown_rating_or_load_refuses():
    unsuited = "device_mismatch: X (SPREADER) does not suit: "
    assert with_rig(member("SPREADER", None)) == [unsuited + "its rating is not recorded."]
    for unknown in (None, NAN, float("inf")):
        assert with_rig(member("SPREADER", 99), piece={"whole_lift_kn": unknown}) == [
            unsuited + "the whole lift is not known. Ask the engineer."
        ]


@pytest.mark.parametrize("pull", ["axial_kn", "lateral_kn"])
def test_a_pull_that_is_no_number_refuses_a_rig(pull):
    assert with_rig(member("WIRE-SLING", 99), stage=need(**{pull: NAN})) != []


def test_a_sling_named_by_itself_is_taken_as_at_an_anchor():
    (words,) = said(devices=(LOOP, member("CHAIN-SLING", 99)))
    assert "it does not fit this anchor" in words


def test_a_spare_loop_may_hang_in_a_rig_but_must_suit():
    assert with_rig(member("TLL18", 16)) == []
    assert [words[:26] for words in with_rig(member("TLL20", 20))] == ["device_mismatch: X (TLL20)"]


@pytest.mark.parametrize("other", [member("CHAIN-SLING", 99), member("SHACKLE", 99), LOOP])
def test_only_what_takes_an_anchor_counts_for_one_and_only_once(other):
    assert with_rig(other, base=[LOOP]) == [
        "device_count: This lift takes 2 devices, one for each anchor; rig R has 1."
    ]


def test_on_loops_every_hook_and_shackle_must_suit_the_loop():
    on_loops = need(coupling="loop", thread=None, min_pin_mm=30)
    hooks = [member("HOOK", 12, serial, pin_mm=30) for serial in "AB"]
    assert with_rig(member("CHAIN-SLING", 12), base=hooks, stage=on_loops) == []
    (words,) = with_rig(member("SHACKLE", 12, pin_mm=29), base=hooks, stage=on_loops)
    assert "its pin is 29 mm and the loop needs 30 mm" in words


@pytest.mark.parametrize("article", ["LIFTING-BEAM", "WEBBING-SLING"])
def test_what_a_given_design_names_is_at_the_anchor(article):
    given = need(coupling="given", thread=None, articles=(article,)) | {"device_count": 1, "devices": ()}
    assert with_rig(member(article, 12), base=(), stage=given) == []
    assert with_rig(member(article, 12), base=[LOOP], stage=given) == [
        "device_mismatch: A (TLL18) does not suit: the given design does not name it."
    ]


@pytest.mark.parametrize(
    ("article", "equalises"),
    [("SPREADER", True), ("ROLLING-BLOCK", True), ("LIFTING-BEAM", False), ("MASTER-LINK", False)],
)
def test_saying_equalised_is_not_enough_for_a_rig(article, equalises):
    lacks = "rigging: The design needs equalised rigging, and rig R has no spreader or rolling block."
    words = with_rig(member(article, 99), piece={"rigging": "equalised"}, request={"rigging": "equalised"})
    assert words == ([] if equalises else [lacks])


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"standing": "quarantined"}, "device_not_in_service"),
        ({"open_lift": "L-7"}, "device_busy"),
        ({"article": None}, "device_unknown"),
    ],
)
def test_a_sling_must_be_in_service_and_free_like_any_device(changes, code):
    sling = member("CHAIN-SLING", 12).model_copy(update=changes)
    assert [words.partition(":")[0] for words in with_rig(sling)] == [code]


def test_a_rig_that_is_unknown_or_has_changed_refuses():
    assert with_rig(base=(), members=()) == ["device_unknown: No rig R is in use. Take another rig."]
    assert with_rig(members=["B", "A"]) == []
    for members in (["A"], ["A", "B", "C"]):
        assert with_rig(members=members) == [
            "device_mismatch: The members of rig R have changed. Take it again."
        ]


def test_without_a_design_a_rig_adds_no_reason():
    undesigned = {"stage_design": None, "design_faults": ["Too thin."]}
    assert with_rig(member("SPREADER", 1), piece=undesigned) == ["no_design: Too thin."]


def test_a_plant_may_make_rigs_compulsory():
    assert with_rig(rig_required=True) == []
    assert said(rig_required=True) == ["rig_required: This plant lifts with rigs only. Scan a rig's label."]


def test_a_request_names_devices_or_a_rig():
    bare = REQUEST.model_dump(exclude={"devices"})
    assert "rig" not in bare
    assert LiftRequest(**bare, rig="R").model_dump()["rig"] == "R"
    assert LiftRequest(**bare, devices=[]).devices == ()
    with pytest.raises(ValueError, match=r"error, give devices, or a rig \["):
        LiftRequest(**bare)


def design(*inputs, weight_kn=16, hook_kn=None):
    figures = {"demand": 1, "capacity": 2, "utilisation": 0.5, "passed": True}
    checks = [Check(name="", unit="", formula="", source="", inputs=one, **figures) for one in inputs]
    stages = dict.fromkeys(["demould", "yard"], STAGE.model_copy(update={"hook_kn": hook_kn}))
    return Design(mark="", status="designed", weight_kn=weight_kn, stages=stages, checks=checks)


def test_the_whole_lift_of_an_older_design_has_the_adhesion_of_its_checks():
    older = design({"G": 16}, {"Fadh": 2}, {"Fadh": 3})
    assert (whole_lift_kn(older, "demould"), whole_lift_kn(older, "yard")) == (19, 16)
    assert whole_lift_kn(design({"Fadh": 3}, hook_kn=21), "demould") == 21
    assert whole_lift_kn(design({"G": 16}), "demould") is None
    assert whole_lift_kn(design({"Fadh": 3}, weight_kn=None), "demould") is None
