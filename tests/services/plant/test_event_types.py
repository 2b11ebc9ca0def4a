import re
from pathlib import Path

import pytest

from services.plant.core.event_types import EVENT_TYPES

ROOT = Path(__file__).parents[3]


def test_the_manual_lists_each_declared_event_with_its_data():
    rows = re.findall(r"^\| (`.+`) \| `(.+)` \|$", (ROOT / "docs/events.md").read_text("utf-8"), re.MULTILINE)
    listed = {type: set(keys.split()) for types, keys in rows for type in re.findall(r"`(.+?)`", types)}
    assert listed == EVENT_TYPES


def test_each_event_that_the_source_names_is_declared():
    sources = (path.read_text("utf-8") for path in (ROOT / "services").rglob("*.py"))
    named = {type for source in sources for type in re.findall(r'\.emit\(\s*"([\w.]+)"', source)}
    assert len(named) > 50
    assert named - EVENT_TYPES.keys() == set()


@pytest.mark.parametrize(("type", "data"), [("order.mislaid", {}), ("order.cancelled", {"order": "PO"})])
def test_any_test_fails_on_an_event_that_is_not_as_declared(plant, type, data):
    with plant.transaction() as tx, pytest.raises(pytest.fail.Exception, match="not as declared"):
        tx.emit(type, "PO", **data)
