from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from domain.elements.order import Order
from domain.errors import BadInput
from services.pages.shell.form_values import typed_number, typed_time
from services.pages.shell.forms import Form
from services.plant.attention.holds import HoldQuery
from services.plant.devices.inspections import NewInspection

HELSINKI = ZoneInfo("Europe/Helsinki")
LINE = {
    "mark": "007",
    "type": "slab",
    "concrete": "C30/37",
    "length_mm": "5 000",
    "width_mm": "2000,5",
    "thickness_mm": "200",
}


def form_of(fields):
    return Form(fields.items() if isinstance(fields, dict) else fields, HELSINKI)


def row(number, **changes):
    return {f"lines[{number}].{name}": text for name, text in (LINE | changes).items()}


@pytest.mark.parametrize(
    ("text", "number"),
    [("12,5", 12.5), ("12.5", 12.5), ("1\u00a0200,5", 1200.5), ("−10", -10), ("0,125", 0.125), (",5", 0.5)],
)
def test_numbers_are_read_as_people_type_them(text, number):
    assert typed_number(text) == number


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1_000", "12 5", "1,2,3", "1.200,5", "-", "e5", "12 mm", "٣", "9" * 5000]
)
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValueError, match="must be a number"):
        typed_number(text)


def test_a_comma_that_could_mark_thousands_is_not_guessed_at():
    with pytest.raises(ValueError, match=r"could mean 1200 or 1\.200"):
        typed_number("1,200")


@pytest.mark.parametrize(
    ("text", "utc_hour"), [("2026-01-15T12:00", 10), ("2026-07-15 12:00", 9), ("2026-07-15T12:00Z", 12)]
)
def test_a_time_without_an_offset_is_the_plants(text, utc_hour):
    assert typed_time(text, HELSINKI).astimezone(UTC).hour == utc_hour


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-03-29T03:30", "is skipped"),
        ("2026-10-25T03:30", "comes twice"),
        ("2026-07-15", "date and time"),
        ("0001-01-01T00:00", "date and time"),
    ],
)
def test_a_time_that_is_not_one_instant_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        typed_time(text, HELSINKI)


def test_fields_become_a_nested_model_and_text_stays_text():
    fields = {"csrf": "x", "id": "0042", **row(0, quantity="", tilting_table="true")}
    order = form_of(fields).parse(Order)
    (line,) = order.lines
    assert (order.id, line.mark, line.length_mm, line.width_mm) == ("0042", "007", 5000, 2000.5)
    assert (line.quantity, line.tilting_table) == (1, True)


def test_faults_name_the_forms_own_row_though_blank_rows_are_dropped():
    blank = dict.fromkeys(row(0), "")
    with form_of({"id": "A", **blank, **row(1, length_mm="long", thickness_mm="")}) as form:
        form.parse(Order)
    assert form.status == 422
    assert form.faults == [
        ("lines[1].length_mm", "must be a number, such as 12.5 or 12,5"),
        ("lines[1].thickness_mm", "is required"),
    ]


def test_a_list_with_nothing_ticked_is_empty_and_a_blank_measure_is_left_out():
    fields = [("findings.defects[]", ""), ("findings.broken_wires", "0"), ("findings.core_wear_pct", " ")]
    inspection = form_of([*fields, ("inspected_at", "2026-06-01T09:00")]).parse(NewInspection)
    assert inspection.findings == {"defects": [], "broken_wires": 0}
    assert inspection.inspected_at == datetime(2026, 6, 1, 6, tzinfo=UTC)


def test_a_fixed_value_cannot_be_posted_over():
    assert form_of({"q": "posted", "open": "false"}).parse(HoldQuery, q="fixed") == HoldQuery(
        q="fixed", open=False
    )


@pytest.mark.parametrize(
    "name", ["lines", "lines[]", "lines.x", "lines[0]", "lines[0].mark.x", "lines" + "[0]" * 500, "[", ""]
)
def test_a_misshapen_name_is_bad_input(name):
    with pytest.raises(BadInput):
        form_of({name: "1", "id": "A"}).parse(Order)


def test_a_form_does_not_swallow_a_bug():
    with pytest.raises(KeyError), form_of({}):
        raise KeyError
