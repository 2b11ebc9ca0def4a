from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from services.pages.shell.rendering import own_page, url
from services.pages.shell.wording import FILTERS

NOW = datetime(2026, 6, 1, 20, 30, tzinfo=UTC)
AT_THE_PLANT = {"zone": ZoneInfo("Europe/Helsinki"), "now": NOW}


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("when", NOW, "today 23:30"),
        ("when", NOW + timedelta(hours=1), "tomorrow 00:30"),
        ("when", NOW - timedelta(days=3), "29 May 2026 23:30"),
        ("day", date(2026, 6, 1), "1 Jun 2026"),
        ("relative", NOW + timedelta(minutes=125), "in 2 h 5 min"),
        ("relative", NOW - timedelta(days=3), "3 days ago"),
        ("local_input", NOW, "2026-06-01T23:30"),
        ("stamp", None, "–"),
    ],
)
def test_times_are_written_in_the_plants_zone(name, value, text):
    assert FILTERS[name](AT_THE_PLANT, value) == text


def test_too_little_strength_never_reads_as_enough():
    assert (FILTERS["down"](14.99), FILTERS["up"](14.91)) == ("14.9", "15.0")
    assert (FILTERS["up"](0.1 + 0.2), FILTERS["figure"](-0.01)) == ("0.3", "0.0")


def test_an_id_stays_within_its_segment():
    assert url("/orders", "2026/114 #?", q="a&b", cursor=None) == "/orders/2026%2F114%20%23%3F?q=a%26b"


@pytest.mark.parametrize(
    "address", ["//other.invalid", "/\\other.invalid", "https://other.invalid", "/\t/x", "/a\n"]
)
def test_an_address_elsewhere_is_not_led_to(address):
    assert own_page(address) == ""
