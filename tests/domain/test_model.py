from datetime import UTC, datetime

import pytest
from pydantic import ValidationError

from domain.model import Flag, Id, Instant, Model, Number, Whole


class Sample(Model):
    id: Id = "a"
    number: Number = 1
    whole: Whole = 1
    flag: Flag = False
    at: Instant = datetime(2026, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("number", bad) for bad in (float("nan"), float("inf"), True, "12", None, 10**400)),
        *(("whole", bad) for bad in (2.5, True, "3", float("nan"))),
        *(("flag", bad) for bad in ("yes", 1)),
        *(("id", bad) for bad in ("", "  ", "a\nb", "a\x00", "\x1b[2J", "\ud800", "..", "x" * 101)),
        *(
            ("at", bad)
            for bad in (
                1778769600,
                "1778769600",
                "2026-05-14T14:40:00",
                "2026-05-14",
                "0001-01-01T00:00:00+05:00",
            )
        ),
        ("misspelt", 1),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_nonsense_is_refused_by_the_name_of_its_field(field, value):
    with pytest.raises(ValidationError) as refusal:
        Sample(**{field: value})
    assert refusal.value.errors()[0]["loc"] == (field,)


def test_ids_may_be_in_any_script_and_times_are_kept_in_utc():
    sample = Sample(id=" ПБ 2026/114 ", at="2026-05-14T17:40:00+03:00")
    assert (sample.id, sample.at.isoformat()) == ("ПБ 2026/114", "2026-05-14T14:40:00+00:00")
