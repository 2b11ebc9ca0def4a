import re

import pytest

from domain.design.designer import design_line
from domain.design.policy import DesignPolicy
from domain.system_ids import SYSTEM_IDS
from services.documents.conditions import lift_conditions
from services.documents.lifting_sheet import Provenance, lifting_sheet
from services.documents.plain import SYSTEM_NAMES
from tests.domain.design.cases import FAULTS, case
from tests.domain.design.pieces import line, says

PITCHED = line("column", (5000, 300, 300), turned_on_site=True)


def sheet(given, *policy):
    return lifting_sheet(given, design_line(given, *policy), Provenance("O", 1, ""))


def block(document, heading):
    return next(one for one in document.blocks if one.heading == heading)


@pytest.mark.parametrize(
    "given",
    [
        *map(case, [*FAULTS, "HC1-hollow-core-265", "TT1-double-tee-15m"]),
        line("hollow_core", (5000, 1200, 265)),
    ],
    ids=lambda given: given.mark,
)
def test_a_sheet_names_no_key_and_no_system_id(given):
    given = given.model_copy(update={"mark": "M"})
    blocks = [one.model_dump().values() for one in sheet(given, DesignPolicy(systems=SYSTEM_IDS)).blocks]
    text = " ".join(str(value) for values in blocks for value in values).replace("\\n", " ")
    assert re.findall(r"[a-z]+_[a-z_]+", text) == []
    assert [name for name in SYSTEM_IDS if name in text] == []
    assert set(SYSTEM_NAMES) == set(SYSTEM_IDS)


def test_a_failing_row_is_flagged_and_the_added_bars_are_sketched():
    document = sheet(case("portal-cast-flat"))
    checks = block(document, "Checks")
    assert {checks.rows[index][0].split("\n")[0] for index in checks.flagged} == {"Handling stress"}
    captions = [one.caption for part in document.blocks if part.kind == "figures" for one in part.items]
    assert all(says(captions, bar) for bar in ("Mesh", "Angled pull bar", "Lateral pull bar"))


def test_a_gables_sheet_gives_its_seats_and_outline():
    positions = block(sheet(case("G1-gable-apex")), "Positions")
    assert "on a level seat 160 mm wide, 229 mm below the slope" in positions.rows[0][1]
    assert "(3500, 3200)" in positions.note


@pytest.mark.parametrize(
    ("given", "stage", "words"),
    [
        (case("C1-300x300x4m"), "site", "Lift it flat only"),
        (PITCHED, "turn", "one anchor 1465 mm from its head"),
        (case("narrow-wall"), "demould", "side forms"),
        (case("narrow-wall"), "demould", "within 15° of upright"),
        (case("narrow-wall"), "yard", "one vertical sling"),
        (case("channel-terwa", systems=["terwa-sa-b"]), "yard", "cross spreader"),
        (case("channel-jenka"), "yard", "never across the piece"),
        (case("G2-monopitch-5deg"), "yard", "308 mm longer at x = 1338"),
        (case("G2-monopitch-5deg", rigging="slings"), "yard", "m at x = 4854"),
    ],
)
def test_the_crew_is_told_each_condition_and_shown_each_stage(given, stage, words):
    assert says(lift_conditions(given, design_line(given), stage), words)
    document = sheet(given)
    assert says(block(document, "Conditions").items, words)
    assert len(block(document, "Rigging").items) == len(block(document, "Stages").rows)


@pytest.mark.parametrize(
    ("given", "said", "unsaid"),
    [
        (case("G1-gable-apex"), "eight slices", "In pitching"),
        (case("channel-jenka"), "slings that meet over the middle", "eight slices"),
        (PITCHED, "In pitching", "In tilting up"),
    ],
)
def test_the_method_tells_what_this_design_used(given, said, unsaid):
    method = " ".join(block(sheet(given), "Symbols and method").items)
    assert (said in method, unsaid in method) == (True, False)


def test_a_warnings_moment_follows_from_its_row_by_the_sheets_own_method():
    design = design_line(PITCHED)
    row = next(one.inputs for one in design.checks if (one.name, one.stage) == ("Handling stress", "site"))
    assert "M + 3·H·W/A" in " ".join(block(sheet(PITCHED), "Symbols and method").items)
    moment = row["M (kNm)"] + 3 * row["H (kN)"] * row["W (cm³)"] / row["A (cm²)"] / 100
    assert moment == pytest.approx(4.108, abs=0.002)
    assert any("on site" in text and "4.2 kNm" in text for text in design.warnings)


def test_two_vertical_slings_are_said_to_hang_from_a_spreader():
    rows = block(sheet(line("beam", (5000, 300, 500), sling_angle_deg=0)), "Stages").rows
    assert all("from a spreader, vertical" in row[3] for row in rows)
