"""Limits from Kolpakov 2011, 4.4.3, 4.4.4 and table 4.1."""

import math

import pytest

from domain.devices.articles import MeasuredLimit, built_in_articles
from domain.devices.criteria import discard_grounds, inspection_form, judge, repair_grounds
from domain.errors import BadInput

ROPE = ["broken_wires", "core_wear_pct", "outer_wear_pct", "diameter_increase_pct"]
NEW_LOOP = {**dict.fromkeys([*ROPE, "thread_height_loss_pct", "thread_thickness_loss_pct"], 0), "defects": []}
NEW_LINK = {"link_length_mm": 115, "link_thickness_mm": 16, "defects": []}


def form(article):
    return inspection_form(built_in_articles()[article])


def faulted(article, findings):
    with pytest.raises(BadInput) as refusal:
        judge(form(article), findings)
    return [fault.field for fault in refusal.value.faults]


@pytest.mark.parametrize(
    ("article", "finding", "limit", "past"),
    [
        *((f"TLL{size}", "broken_wires", 2, 3) for size in (12, 14, 16, 18, 20, 24)),
        *((f"TLL{size}", "broken_wires", 8, 9) for size in (30, 36, 42, 52)),
        ("TLL18", "core_wear_pct", 10, 10.01),
        ("TLL18", "outer_wear_pct", 7, 7.01),
        ("TLL18", "diameter_increase_pct", 5, 5.01),
        ("TLL18", "thread_height_loss_pct", 15, 15.01),
        ("TLL18", "thread_thickness_loss_pct", 10, 10.01),
    ],
)
def test_a_wire_loop_passes_at_each_limit_and_is_discarded_past_it(article, finding, limit, past):
    assert judge(form(article), NEW_LOOP | {finding: limit}) == []
    (ground,) = judge(form(article), NEW_LOOP | {finding: past})
    assert f"above the limit of {limit}" in ground


@pytest.mark.parametrize(
    ("size", "longest", "thinnest"),
    [(12, 120.75, 11.7), (14, 120.75, 11.7), (16, 120.75, 11.7), (18, 120.75, 14.4), (20, 120.75, 14.4),
     (24, 120.75, 14.4), (30, 120.75, 19.8), (36, 120.75, 19.8), (42, 145.95, 23.4), (52, 145.95, 23.4)],
)  # fmt: skip
def test_a_link_passes_at_its_limits_and_is_discarded_past_either(size, longest, thinnest):
    worn = {"link_length_mm": longest, "link_thickness_mm": thinnest, "defects": []}
    assert judge(form(f"JL{size}"), worn) == []
    assert "above" in judge(form(f"JL{size}"), worn | {"link_length_mm": longest + 0.01})[0]
    assert "below" in judge(form(f"JL{size}"), worn | {"link_thickness_mm": thinnest - 0.01})[0]


@pytest.mark.parametrize(
    ("values", "total"),
    [((2, 5, 4, 0), "207%"), ((1, 5.1, 0, 0), "101%"), ((0, 0, 3.5, 2.55), "101%"), ((1, 5, 0, 0), None),
     ((0, 1, 4.9, 1), None)],
)  # fmt: skip
def test_the_four_rope_findings_add_up_as_shares_of_their_limits(values, total):
    grounds = judge(form("TLL18"), NEW_LOOP | dict(zip(ROPE, values, strict=True)))
    assert grounds == ([f"The rope's findings add up to {total} of their limits"] if total else [])


def test_thread_wear_does_not_add_to_the_ropes():
    worn = {"broken_wires": 2, "thread_height_loss_pct": 15, "thread_thickness_loss_pct": 10}
    assert judge(form("TLL18"), NEW_LOOP | worn) == []


@pytest.mark.parametrize("article", ["TLL18", "JL18", "Terwa 2D 25 kN", "HOOK", "SHACKLE", "SPREADER"])
def test_any_listed_defect_discards_even_with_the_rest_of_the_form_left_out(article):
    assert {"welding", "no_tag"} <= form(article).defects.keys()
    for code, words in form(article).defects.items():
        assert judge(form(article), {"defects": [code, code]}) == [words]


def test_a_limit_broken_discards_even_with_the_rest_of_the_form_left_out():
    assert judge(form("TLL18"), {"outer_wear_pct": 8}) == [
        "Diameter lost to outer wear: 8 %, above the limit of 7"
    ]


@pytest.mark.parametrize(
    ("article", "findings"), [("TLL18", NEW_LOOP), ("JL18", NEW_LINK), ("HOOK", {"defects": []})]
)
def test_a_finding_left_out_is_not_a_pass(article, findings):
    assert judge(form(article), findings) == []
    for name in findings:
        rest = {key: value for key, value in findings.items() if key != name}
        assert faulted(article, rest) == [f"findings.{name}"]
        assert discard_grounds(form(article), rest) == []


@pytest.mark.parametrize(
    "wrong",
    [{"core_wear_pct": math.nan}, {"core_wear_pct": -0.1}, {"broken_wires": 0.5}, {"broken_wires": ["kink"]},
     {"defects": 0}, {"defects": ["kink", "knik"]}, {"link_length_mm": 115}],
)  # fmt: skip
def test_a_finding_that_makes_no_sense_is_refused_by_name(wrong):
    assert faulted("TLL18", NEW_LOOP | wrong) == [f"findings.{next(iter(wrong))}"]


@pytest.mark.parametrize(
    ("finding", "credible", "slip"), [("link_length_mm", 103.5, 103.4), ("link_thickness_mm", 19.2, 19.3)]
)
def test_a_link_far_better_than_new_is_a_slip_and_not_a_pass(finding, credible, slip):
    assert judge(form("JL18"), NEW_LINK | {finding: credible}) == []
    assert faulted("JL18", NEW_LINK | {finding: slip}) == [f"findings.{finding}"]


def test_the_plants_own_limits_are_judged_like_the_sources():
    limits = {"bolt": MeasuredLimit(label="Bolt", at_least=12), "gap": MeasuredLimit(label="Gap", at_most=4)}
    clutch = inspection_form(built_in_articles()["Terwa 2D 25 kN"].model_copy(update={"limits": limits}))
    for bolt, gap in ((12, 4), (24, 2)):
        assert judge(clutch, {"bolt": bolt, "gap": gap, "defects": []}) == []
    assert judge(clutch, {"bolt": 11.9, "gap": 4.1}) == [
        "Bolt: 11.9 mm, below the limit of 12",
        "Gap: 4.1 mm, above the limit of 4",
    ]
    with pytest.raises(BadInput, match=r"bolt.*not credible.*gap.*not credible"):
        judge(clutch, {"bolt": 24.1, "gap": 1.9, "defects": []})


def test_the_forms_read_as_an_inspector_expects():
    shown = [(one.label, one.unit, one.credible) for name in ("TLL18", "JL18") for one in form(name).measures]
    assert shown == [
        ("Broken wires", "", (0, 1000)),
        ("Diameter lost to core wear", "%", (0, 100)),
        ("Diameter lost to outer wear", "%", (0, 100)),
        ("Diameter gained", "%", (0, 100)),
        ("Thread height lost", "%", (0, 100)),
        ("Thread thickness lost", "%", (0, 100)),
        ("Link length T", "mm", (103.5, 230)),
        ("Link thickness d, at its thinnest", "mm", (0, 19.2)),
    ]
    assert judge(form("TLL18"), {"broken_wires": 3}) == ["Broken wires: 3, above the limit of 2"]


def test_every_defect_may_be_found_at_once():
    defects = form("HOOK").defects
    assert judge(form("HOOK"), {"defects": list(defects)}) == list(defects.values())


@pytest.mark.parametrize(
    ("article", "findings", "message"),
    [
        ("JL18", {"defects": ["kink"]}, "must be a list of these codes: crack, deformation, heavy_wear"),
        ("JL18", {"wires": 1}, "is not on this article's form: link_length_mm, link_thickness_mm, defects"),
        ("JL18", {"link_length_mm": -1}, "must be a number, zero or more"),
        ("TLL18", {"broken_wires": 0.5}, "must be a whole number"),
        ("JL18", {}, "is required: a finding left out is not a pass"),
        ("HOOK", {}, "is required: give an empty list if none were found"),
    ],
)
def test_a_refused_finding_says_what_is_wanted(article, findings, message):
    with pytest.raises(BadInput) as refusal:
        judge(form(article), findings)
    assert refusal.value.faults[0].message.startswith(message)


def test_a_finding_for_repair_discards_nothing_and_needs_no_other_finding():
    found = {"defects": ["marking_differs"]}
    assert judge(form("JL18"), found) == []
    assert repair_grounds(form("JL18"), found) == [form("JL18").repairs["marking_differs"]]
    assert repair_grounds(form("JL18"), NEW_LINK) == []


def test_a_repair_hides_no_defect():
    hook, found = form("HOOK"), {"defects": ["light_rust", "crack"]}
    assert judge(hook, found) == [hook.defects["crack"]]
    assert repair_grounds(hook, found) == [hook.repairs["light_rust"]]


def test_a_lost_tag_is_repaired_only_where_no_source_discards_for_it():
    assert "tag_lost" in form("HOOK").repairs
    assert faulted("TLL18", NEW_LOOP | {"defects": ["tag_lost"]}) == ["findings.defects"]


def test_a_device_may_have_every_defect_at_once():
    hook = form("HOOK")
    assert judge(hook, {"defects": [*hook.defects, *hook.repairs]}) == list(hook.defects.values())
