"""Everyday pieces, and pieces that are easily designed wrongly."""

import json
from pathlib import Path

from domain.elements.order import OrderLine


def _lines(name):
    return {one["mark"]: one for one in json.loads(Path(__file__).with_name(name).read_bytes())["lines"]}


EVERYDAY, FAULTS = _lines("everyday.json"), _lines("faults.json")


def case(mark, **changes):
    return OrderLine.model_validate((EVERYDAY | FAULTS)[mark] | changes)
