"""Reads an order from a file of any kind that Liftgate takes. The content tells which."""

import re
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from domain.elements.order import MAX_LINES, UPRIGHT_TYPES, Order, OrderLine
from domain.errors import BadInput, TooLarge
from services.formats.archive import is_archive, packed
from services.formats.cad.reader import is_cad, read_cad
from services.formats.ifc.source import is_ifc, read_ifc
from services.formats.json_file import read_json, validated
from services.formats.limits import MAX_ARCHIVE_MEMBERS, MAX_UNPACKED_BYTES, check_size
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
        keys: dict[str, Any] = {"lines": _as_cast(lines, options)}
    elif is_cad(data) or path.suffix.lower() == ".pxml":
        keys, notes = read_cad(data, path.name, options, progress)
        keys["lines"] = _as_cast(keys["lines"], options)
    elif path.suffix.lower() in (".ifc", ".ifczip"):
        raise BadInput("the file is not an IFC model: it does not begin with ISO-10303-21")
    elif options.tilting:
        raise BadInput("is for IFC, PXML and Unitechnik; in this file, say it on each line", field="tilting")
    elif path.suffix.lower() == ".json" or _looks_like_json(data):
        keys = _json_keys(data, options)
    else:
        keys = read_order_sheet(data, options, progress)
    given = options.model_dump(include={"id", "revision"}, exclude_none=True)
    named = {"id": path.stem} if path.stem else {}
    return OrderFile(validated(Order, named | keys | given), notes)


def bundled(files: Sequence[tuple[str, bytes]]) -> tuple[str, bytes]:
    """Several files of one order as one zip, under the first one's name. One file is left as it is."""
    if len(files) == 1:
        return files[0]
    if len(files) > MAX_ARCHIVE_MEMBERS:
        raise TooLarge(f"there are {len(files):,} files, and the limit is {MAX_ARCHIVE_MEMBERS:,}")
    check_size(sum(len(data) for _, data in files), MAX_UNPACKED_BYTES, "the sum of the files")
    members: dict[str, bytes] = {}
    for number, (path, data) in enumerate(files, 1):
        name = PureWindowsPath(path).name[-200:] or f"file {number}"
        if is_archive(data) or not is_cad(data):
            raise BadInput("is not PXML or Unitechnik, and only those can come several at once", field=name)
        members[f"{number}/{name}" if name in members else name] = data
    return f"{PureWindowsPath(files[0][0]).stem} and {len(files) - 1} more.zip", packed(members)


def _as_cast(lines: list[OrderLine], options: OrderOptions) -> list[OrderLine]:
    tilted = {"tilting_table": True} if options.tilting else {}
    return [line.model_copy(update=tilted) if line.type in UPRIGHT_TYPES else line for line in lines]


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
