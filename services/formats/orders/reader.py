"""Reads an order from a file of any kind that Liftgate takes. The content tells which."""

import re
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from domain.elements.order import MAX_LINES, Order
from domain.errors import BadInput, TooLarge
from services.formats.ifc.source import is_ifc, read_ifc
from services.formats.json_file import read_json, validated
from services.formats.orders.options import OrderOptions
from services.formats.orders.spreadsheet import read_order_sheet
from services.formats.progress import Progress, unwatched


class OrderFile(NamedTuple):
    order: Order
    notes: list[str]
    """What was left out of the file."""


def read_order(
    data: bytes, name: str, options: OrderOptions | None = None, progress: Progress = unwatched
) -> OrderFile:
    options = options or OrderOptions()
    # A browser may send the whole path, with either kind of slash.
    path = PureWindowsPath(name)
    notes: list[str] = []
    if is_ifc(data):
        lines, notes = read_ifc(data, options, progress)
        keys: dict[str, Any] = {"lines": lines}
    elif path.suffix.lower() in (".ifc", ".ifczip"):
        raise BadInput("the file is not an IFC model: it does not begin with ISO-10303-21")
    elif path.suffix.lower() == ".json" or _looks_like_json(data):
        keys = _json_keys(data, options)
    else:
        keys = read_order_sheet(data, options, progress)
    given = options.model_dump(include={"id", "revision"}, exclude_none=True)
    named = {"id": path.stem} if path.stem else {}
    return OrderFile(validated(Order, named | keys | given), notes)


def _looks_like_json(data: bytes) -> bool:
    return (
        re.match(rb'[\s\xef\xbb\xbf\xfe\xff]*(\{\s*["}]|\[\s*\{)', data[:400].replace(b"\0", b"")) is not None
    )


def _json_keys(data: bytes, options: OrderOptions) -> dict[str, Any]:
    keys = read_json(data, options.encoding)
    if not isinstance(keys, dict):
        raise BadInput('the file must hold one order: {"id": ..., "lines": [...]}')
    if isinstance(lines := keys.get("lines"), list):
        if len(lines) > MAX_LINES:
            raise TooLarge(f"are {len(lines):,}, and the limit is {MAX_LINES:,}", field="lines")
        for line in lines:
            if options.concrete and isinstance(line, dict):
                line.setdefault("concrete", options.concrete)
    return keys
