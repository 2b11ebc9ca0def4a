from typing import Annotated

import pytest
from pydantic import Field, ValidationError

from domain.counting import MAX_FAULTS, MAX_UNKNOWN_KEYS
from domain.errors import BadInput
from domain.model import Model


class Item(Model):
    size: int


class Box(Model):
    name: str = ""
    items: Annotated[tuple[Item, ...], Field(min_length=2, max_length=5000)] | None = None


def faults(value):
    with pytest.raises(ValidationError) as refused:
        Box.model_validate(value)
    return list(map(str, BadInput.of(refused.value).faults))


def test_a_list_that_is_too_long_is_refused_for_that_alone():
    assert faults({"items": [{}] * 5001}) == ["items: may have at most 5000, and has 5001"]


def test_faults_stop_at_their_limit_and_keep_their_places():
    found = faults({"name": 1, "items": [{"size": 1}, *[{}] * 4999]})
    assert (len(found), found[:2]) == (MAX_FAULTS + 2, ["name: must be text", "items[1].size: is required"])


def test_unknown_keys_stop_at_their_limit():
    assert len(faults({f"key {n}": n for n in range(1000)})) == MAX_UNKNOWN_KEYS


def test_a_sound_list_is_kept_whole():
    sizes = list(range(5000))
    assert [item.size for item in Box(items=[{"size": size} for size in sizes]).items] == sizes


def test_a_short_list_is_told_in_plain_words():
    assert faults({"items": [{"size": 1}]}) == ["items: needs at least 2, and has 1"]
