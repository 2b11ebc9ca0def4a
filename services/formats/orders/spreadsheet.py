"""An order in CSV or xlsx: a row for each mark."""

import re
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from domain.elements.order import MAX_LINES, OrderLine
from domain.errors import BadInput
from services.formats.faults import quoted
from services.formats.json_file import read_json
from services.formats.orders.columns import LINE_COLUMNS, ORDER_COLUMNS
from services.formats.orders.lists import MOST_VALUES, Convert
from services.formats.orders.options import OrderOptions
from services.formats.progress import Progress
from services.formats.table.cells import Cell, as_text
from services.formats.table.columns import Column, Headings
from services.formats.table.reader import Record, Table, read_table

_JSON_LIST = re.compile(r'\[\s*([\[{"\d].*)?]', re.DOTALL)
_NOTE_ADVICE = ", or keep it with the option 'note' if nothing in it bears on lifting"
_KEYS = {".".join(found.path): key for key, found in LINE_COLUMNS.items()}


def read_order_sheet(data: bytes, options: OrderOptions, progress: Progress) -> dict[str, Any]:
    """The order's keys, with its lines already checked."""
    columns = [
        replace(found.column, required=False) if key == "concrete" and options.concrete else found.column
        for key, found in LINE_COLUMNS.items()
    ]
    columns += ORDER_COLUMNS
    notes = _note_columns(options.note, Headings(columns))
    table = read_table(data, [*columns, *notes], options, max_rows=MAX_LINES, advice=_NOTE_ADVICE)
    defaults: dict[str, Any] = {"concrete": options.concrete} if options.concrete else {}
    lines = []
    first_rows: dict[str, int] = {}
    for record in table.records:
        mark = record.values.get("mark")
        if mark and first_rows.setdefault(mark, record.row) != record.row:
            table.fault(record.row, "mark", f"{quoted(mark)} is already the mark of row {first_rows[mark]}")
        line = defaults | _line(table, record)
        if noted := {c.aliases[0]: _as_note(record.values[c.key]) for c in notes if c.key in record.values}:
            line["notes"] = noted
        lines.append(table.build(OrderLine, record.row, line, _KEYS))
        progress(len(lines), len(table.records))
    order = _order_keys(table)
    table.check()
    return {**order, "lines": lines}


def _note_columns(headings: tuple[str, ...], known: Headings) -> list[Column]:
    for heading in headings:
        if match := known.match(heading):
            cause = f"{quoted(heading)} is the column for {match.column.key}, which is checked and is no note"
            raise BadInput(cause, field="note")
    return [Column(f"note {n}", "any", (heading,)) for n, heading in enumerate(dict.fromkeys(headings), 1)]


def _as_note(cell: Cell) -> str:
    return as_text(cell.date() if isinstance(cell, datetime) and cell.time() == time() else cell)


def _line(table: Table, record: Record) -> dict[str, Any]:
    line: dict[str, Any] = {}
    for key, found in LINE_COLUMNS.items():
        if key not in record.values:
            continue
        value = record.values[key]
        try:
            if found.parse:
                parse = _json_cell if _JSON_LIST.fullmatch(value) else found.parse
                value = parse(value, table.readers[key].converted)
        except (ValueError, BadInput) as error:
            table.fault(record.row, key, str(error))
            continue
        *parents, name = found.path
        within = line
        for depth, parent in enumerate(parents, 1):
            if not isinstance(within.setdefault(parent, {}), dict):
                # The column for all stages fills in those that have none of their own.
                stages = LINE_COLUMNS["_".join(parents[:depth])].stages
                within[parent] = dict.fromkeys(stages, within[parent])
            within = within[parent]
        within[name] = value.date() if isinstance(value, datetime) else value
    return line


def _json_cell(text: str, convert: Convert) -> Any:
    """As a program that flattens an order into a table writes a list."""
    if convert(1) != 1:
        raise ValueError("holds JSON, which is in the order's own units, under a heading with another unit")
    if text.count("{") + text.count("[") > 20 * MOST_VALUES:
        raise ValueError(f"holds more than {MOST_VALUES:,} values")
    return read_json(text.encode())


def _order_keys(table: Table) -> dict[str, Any]:
    """These may stand on one row or on all, but a file holds one order."""
    order: dict[str, Any] = {}
    for row, values in table.records:
        for key in (column.key for column in ORDER_COLUMNS if column.key in values):
            if order.setdefault(key, values[key]) != values[key]:
                table.fault(row, key, f"differs from {quoted(order[key])} above; a file holds one order")
    return order
