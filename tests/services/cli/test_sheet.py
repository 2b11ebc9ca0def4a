import json
from pathlib import Path

from tests.support.documents import pdf_pages
from tests.support.scenes import MIX
from tests.support.stack import liftgate

EXAMPLES = Path(__file__).parents[3] / "examples"
ORDER = str(EXAMPLES / "worked-examples.json")


def test_every_line_gets_a_sheet_and_the_order_a_parts_list(tmp_path):
    (tmp_path / "mix.json").write_text(json.dumps({"id": "M", **MIX}))
    done = liftgate(
        "sheet", ORDER, "--mix", "mix.json", "--catalogue", str(EXAMPLES / "catalogue.csv"), cwd=tmp_path
    )
    assert done.returncode == 1, done.stderr
    assert "FB-1: 2 × SRA18x305, demould at 15 MPa, after about 18.8 h" in done.stdout
    text = " ".join(pdf_pages((tmp_path / "worked-examples-sheets.pdf").read_bytes()))
    for words in (
        "Lifting sheet W-2",
        "No design for S-1",
        "Parts list PO-1001",
        "Peikko Jenka, chosen slings 16 8.2 15 18.8",
    ):
        assert words in text


def test_a_faulty_catalogue_is_named_and_nothing_is_written(tmp_path):
    (tmp_path / "own.csv").write_text("article,price\nSRA18x305,dear\n")
    done = liftgate("sheet", ORDER, "--catalogue", "own.csv", cwd=tmp_path)
    assert (done.returncode, list(tmp_path.glob("*.pdf"))) == (2, [])
    assert "own.csv, row 2, column 'price'" in done.stderr


def test_a_mix_gives_the_alternatives_of_design_their_hours(tmp_path):
    (mix := tmp_path / "mix.json").write_text(json.dumps({"id": "M", **MIX}))
    beam = json.loads(liftgate("design", ORDER, "--mix", str(mix), "--json").stdout)["lines"][0]
    assert {other["hours_in_mould"] for other in beam["alternatives"]} == {18.75}
