import pytest

from services.formats.json_file import read_json
from tests.services.formats.files import faults_of


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_is_read_in_the_encodings_that_windows_saves(encoding):
    assert read_json('{"mark": "Seinä"}'.encode(encoding)) == {"mark": "Seinä"}


def test_repeated_keys_and_numbers_that_are_not_finite_are_named():
    assert faults_of(read_json, b'{"lines": [{"a": 1, "a": 2, "b": NaN, "c": 1e999}]}') == {
        "lines[0].a": "is given twice",
        "lines[0].b": "must be a finite number",
        "lines[0].c": "must be a finite number",
    }


@pytest.mark.parametrize("depth", [40, 100_000])
def test_deep_nesting_is_refused(depth):
    assert "nested" in faults_of(read_json, b"[" * depth + b"]" * depth)[""]


def test_a_key_cannot_bring_control_characters_into_a_message():
    assert list(faults_of(read_json, rb'{"\u001b[2J\ud800": NaN}')) == [" [2J "]


def test_a_syntax_error_names_its_line():
    assert list(faults_of(read_json, b'{\n"a" 1}')) == ["line 2, column 5"]
