"""The gate as a pure function: each rule at its edge, and the words that the operator reads."""

from datetime import UTC, date, datetime, timedelta

import pytest

from domain.curing.evidence import CuringEvidence, SpecimenTest
from domain.design.result import StageDesign
from domain.devices.articles import built_in_articles
from domain.devices.matching import DeviceNeed
from domain.gate.decision import APPROVAL_LASTS, decide
from domain.gate.evidence import DeviceEvidence, Evidence, LiftRequest, PieceEvidence

NOW = datetime(2026, 6, 1, 22, tzinfo=UTC)
NAN = float("nan")
NO_MIX = "The pour has no calibrated mix, so only tests count. Test two specimens cured with the piece."
ARTICLES = built_in_articles()

REQUEST = LiftRequest(
    element="P-1",
    stage="demould",
    devices=["A", "B"],
    rigging="slings",
    sling_angle_deg=30,
    equipment="overhead",
    pre_use_check=True,
)
STAGE = StageDesign(
    load_kn=12,
    capacity_kn=16,
    required_cube_mpa=15,
    governed_by="floor",
    sling_angle_deg=30,
    equipment="overhead",
    equipment_allowed=["overhead", "flat_terrain"],
    device_count=2,
    devices=["TLL18", "JL18"],
    device_need=DeviceNeed(coupling="jenka-18", thread="Rd", axial_kn=12),
)
LOOP = DeviceEvidence(
    serial="A", article=ARTICLES["TLL18"], thread="Rd", standing="passed", next_inspection=NOW.date()
)


def cubes(mpa):
    return CuringEvidence(pour="1", tests=[SpecimenTest(tested_at=NOW, basis="cube", results_mpa=[mpa, 60])])


PIECE = PieceEvidence(
    design_id="d",
    stage_design=STAGE,
    rigging="slings",
    design_faults=[],
    pour_id="1",
    anchors_confirmed=True,
    recorded_anchors_fail=False,
    curing=cubes(15),
    holds=[],
    demoulded=False,
)


def said(request=None, stage=None, piece=None, device=None, **evidence):
    """The gate's words on a sound lift with these changes. Nothing is validated, so NaN gets in."""
    designed = PIECE.model_copy(update={"stage_design": STAGE.model_copy(update=stage), **(piece or {})})
    devices = (LOOP.model_copy(update=device), LOOP.model_copy(update={"serial": "B"}))
    sound = Evidence(piece=designed, open_lift=None, devices=devices, time_zone="UTC")
    reasons = decide(REQUEST.model_copy(update=request), sound.model_copy(update=evidence), NOW)
    return [f"{reason.code}: {reason.message}" for reason in reasons]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"request": {"sling_angle_deg": 0, "rigging": "equalised", "tilting_table": True}},
        {"request": {"stage": "site"}, "piece": {"demoulded": True}},
        {"request": {"rigging": "equalised"}, "piece": {"rigging": "equalised"}},
        {"request": {"tilting_table": True}, "stage": {"tilting_table": True}},
        {"stage": {"needs_b0": True}, "piece": {"curing": cubes(19.3)}},
        {"device": {"next_inspection": date(2026, 6, 2)}, "time_zone": "America/Chicago"},
    ],
)
def test_a_lift_with_all_its_grounds_is_approved(changes):
    assert said(**changes) == []


def test_an_approval_lasts_fifteen_minutes():
    assert timedelta(minutes=15) == APPROVAL_LASTS


UNDESIGNED = {"stage_design": None, "design_faults": ("Too thin.", "Use four.")}
LOW = "strength_low: Safe strength is {} MPa and this lift needs {} MPa. Wait, or test specimens. " + NO_MIX
COUNT = "device_count: This lift takes 2 different devices, one for each anchor; "
OUT = "device_not_in_service: A is {}. Use another device."


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"piece": UNDESIGNED}, "no_design: Too thin. Use four."),
        (
            {"piece": {"pour_id": None, "curing": None, "anchors_confirmed": False}},
            "not_cast: The piece is in no pour. Register its pour.",
        ),
        (
            {"piece": {"anchors_confirmed": False}},
            "anchors_unconfirmed: Nobody has confirmed which anchors were cast in. Check them, and "
            "confirm or record them.",
        ),
        (
            {"piece": UNDESIGNED | {"recorded_anchors_fail": True, "anchors_confirmed": False}},
            "anchors_unconfirmed: The anchors recorded as cast in do not pass. Too thin. Use four.",
        ),
        ({"piece": {"curing": None}}, "no_evidence: The pour has no strength evidence."),
        (
            {"piece": {"curing": CuringEvidence(pour="1")}},
            f"no_evidence: There is no usable strength evidence. {NO_MIX}",
        ),
        ({"piece": {"curing": cubes(14.999)}}, LOW.format("14.9", "15.0")),
        ({"stage": {"required_cube_mpa": 15.001}}, LOW.format("15.0", "15.1")),
        ({"stage": {"required_cube_mpa": 20.1}}, LOW.format("15.0", "20.1")),
        ({"stage": {"needs_b0": True}, "piece": {"curing": cubes(19.2)}}, LOW.format("14.9", "15.0")),
        ({"piece": {"holds": ("Crack",)}}, "on_hold: On hold until an engineer ends it: Crack"),
        ({"piece": {"demoulded": True}}, "stage_order: The piece is already out of its mould."),
        ({"request": {"stage": "yard"}}, "stage_order: The piece must be demoulded first."),
        ({"open_lift": "L-7"}, "piece_busy: The piece is in lift L-7. Complete or cancel that first."),
        ({"devices": ()}, COUNT + "0 given."),
        ({"devices": (LOOP, LOOP)}, COUNT + "2 given, with a repeat."),
        (
            {"devices": (LOOP, LOOP, LOOP.model_copy(update={"serial": "B"}))},
            COUNT + "3 given, with a repeat.",
        ),
        (
            {"device": {"article": None}},
            "device_unknown: A is not in the register. Use another device, and hand this one to maintenance.",
        ),
        *(
            ({"device": {"standing": standing}}, OUT.format(standing))
            for standing in ("uninspected", "quarantined", "missing", "discarded")
        ),
        ({"device": {"next_inspection": date(2026, 5, 31)}}, OUT.format("overdue for inspection")),
        ({"device": {"open_lift": "L-7"}}, "device_busy: A is in lift L-7. Complete or cancel that first."),
        (
            {"device": {"article": ARTICLES["TLL14"]}},
            "device_mismatch: A (TLL14) does not suit: it does not fit this anchor (jenka-18); "
            "its rating is 8 kN and the load is 12.0 kN. Use TLL18 or JL18.",
        ),
        (
            {"device": {"thread": "M"}, "stage": {"devices": ()}},
            "device_mismatch: A (TLL18) does not suit: its thread is M and the anchor's is Rd.",
        ),
        (
            {"request": {"sling_angle_deg": 30.5}},
            "rigging: The slings are 30.5° from the vertical and the design allows 30°. "
            "Use longer slings or a spreader.",
        ),
        *(
            (
                {"piece": {"rigging": rigging}},
                "rigging: The design needs an equalising spreader or rolling blocks.",
            )
            for rigging in ("equalised", None)
        ),
        (
            {"request": {"equipment": "rough_terrain"}},
            "equipment: Equipment 'rough terrain' jolts more than designed for. "
            "Allowed: overhead, flat terrain.",
        ),
        ({"stage": {"tilting_table": True}}, "equipment: The design needs a tilting table for this lift."),
        (
            {"request": {"pre_use_check": False}},
            "pre_use_check: Check the devices and the anchors before use, and confirm it.",
        ),
    ],
)
def test_each_missing_ground_refuses_in_plain_words(changes, words):
    assert said(**changes) == [words]


@pytest.mark.parametrize(
    ("maturity", "mean_celsius", "refused"),
    [(375, 20, []), (374, 20, ["strength_low"]), (375, 9, ["no_evidence"])],
)
def test_sensors_release_at_the_required_strength_and_only_within_their_calibration(
    maturity, mean_celsius, refused
):
    # 375 °C·h is 18.75 MPa on this curve, which less 20 % is 15.
    points = [{"maturity": 100, "mpa": 5}, {"maturity": 400, "mpa": 20}]
    function = {"function": "nurse_saul", "datum_celsius": 0}
    mix = {"id": "m", "maturity": function, "basis": "cube", "cured_at_celsius": 20, "points": points}
    sensor = {"id": "T", "maturity": maturity, "readings": 100, "mean_celsius": mean_celsius}
    curing = CuringEvidence(pour="1", calibration=mix, sensors=[sensor])
    assert [reason.partition(":")[0] for reason in said(piece={"curing": curing})] == refused


def test_a_device_falls_overdue_at_the_plants_midnight():
    assert said(time_zone="Europe/Helsinki")[0] == OUT.format("overdue for inspection")


@pytest.mark.parametrize(
    "changes",
    [
        {"request": {"sling_angle_deg": NAN}},
        {"stage": {"sling_angle_deg": NAN}},
        {"stage": {"required_cube_mpa": NAN}},
        {"stage": {"device_need": STAGE.device_need.model_copy(update={"axial_kn": NAN})}},
        {"device": {"article": ARTICLES["TLL18"].model_copy(update={"axial_kn": NAN})}},
    ],
)
def test_nan_refuses(changes):
    assert said(**changes) != []


def test_no_reason_hides_another():
    reasons = said(
        request={"stage": "yard", "sling_angle_deg": 40, "equipment": "mobile", "pre_use_check": False},
        piece={"anchors_confirmed": False, "curing": cubes(9), "holds": ("Crack", "Frost")},
        stage={"device_count": 4},
        device={"standing": "discarded", "open_lift": "L-7", "thread": "M"},
        open_lift="L-7",
    )
    assert " ".join(reason.partition(":")[0] for reason in reasons) == (
        "anchors_unconfirmed strength_low on_hold on_hold stage_order piece_busy device_not_in_service "
        "device_busy device_mismatch device_count rigging equipment pre_use_check"
    )
