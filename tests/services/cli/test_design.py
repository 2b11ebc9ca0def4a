import json
import os
from pathlib import Path

from services.cli import files
from tests.support.stack import liftgate

EXAMPLES = Path(__file__).parents[3] / "examples"
HEADER = "mark,type,concrete,length_mm,width_mm,thickness_mm\n"


def test_the_worked_examples_as_json_exit_1_since_one_slab_has_no_fit():
    run = liftgate("design", EXAMPLES / "worked-examples.json", "--json")
    order = json.loads(run.stdout)
    designs = {design["mark"]: design for design in order["lines"]}
    assert (run.returncode, order["id"], designs["S-1"]["status"]) == (1, "PO-1001", "no_fit")
    assert (designs["S-2"]["anchor"]["count"], designs["S-2"]["anchor"]["article"]) == (4, "SA-B 20 kN-130")


def test_the_report_fits_80_columns_and_gives_remedies():
    report = liftgate("design", EXAMPLES / "worked-examples.json").stdout
    assert max(map(len, report.splitlines())) <= 80
    assert "S-2 2 50.0 designed 15 4 × SA-B 20 kN-130" in " ".join(report.split())
    assert "Remedy" in report


def test_a_spreadsheet_that_is_all_designed_exits_0_and_is_named_after_its_file():
    run = liftgate("design", EXAMPLES / "PO-1002.csv")
    assert (run.returncode, run.stdout.splitlines()[0]) == (0, "PO-1002, revision 1: 4 designed")


def test_bad_input_exits_2_with_every_fault_and_no_design(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + "A,slab,C30/37,5,2000,200\nB,slab,C31,5000,2000,200\n")
    run = liftgate("design", tmp_path / "a.csv")
    assert (run.returncode, run.stdout) == (2, "")
    places = [line.split(": ")[1] for line in run.stderr.splitlines()]
    assert places == ["row 2, column 'length_mm'", "row 3, column 'concrete'"]


def test_a_mark_is_shown_as_typed_even_where_the_terminal_lacks_its_letters(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + "[/red]П,slab,C30/37,5000,2000,200\n", encoding="utf-8")
    run = liftgate("design", tmp_path / "a.csv", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (run.returncode, "[/red]\\u041f" in run.stdout) == (0, True)


def test_progress_goes_to_stderr_once_the_work_is_long(monkeypatch, capsys):
    with files.progress_shown("Reading") as progress:
        monkeypatch.setattr(files, "monotonic", lambda: 0)
        progress(1, 2000)
        monkeypatch.setattr(files, "monotonic", lambda: 1e12)
        progress(1500, 2000)
    assert capsys.readouterr() == ("", "Reading 1,500 of 2,000\n")
