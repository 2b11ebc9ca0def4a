"""From a form's text to the numbers, flags, times, lists and objects that a model's schema asks for."""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from domain.errors import Fault
from domain.times import YEARS
from services.formats.table.dates import instants

Schema = dict[str, Any]
Tree = dict[str | int, "Tree | list[str]"]

_STEP = re.compile(r"\[(\d{1,6})\]|([^.\[\]]+)")
_DEEPEST = 8
_NUMBER = re.compile(r"[-+]?(\d{1,15}|\d{1,3}( \d{3}){1,4})?([.,]\d{1,20})?([eE][-+]?\d{1,2})?", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_FLAGS = {"true": True, "on": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def is_within(field: str, outer: str) -> bool:
    return field == outer or field.startswith((f"{outer}.", f"{outer}["))


def typed_number(text: str) -> int | float:
    plain = " ".join(text.replace("−", "-").split())
    if _THOUSANDS_OR_DECIMALS.fullmatch(plain):
        whole, decimal = plain.replace(",", ""), plain.replace(",", ".")
        raise ValueError(f"could mean {whole} or {decimal}: write one of those")
    if not _NUMBER.fullmatch(plain) or not re.match(r"[-+]?[.,]?\d", plain):
        raise ValueError("must be a number, such as 12.5 or 12,5")
    plain = plain.replace(" ", "").replace(",", ".")
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain)


def typed_time(text: str, zone: ZoneInfo) -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        time = None
    if time is None or ":" not in text or time.year not in YEARS:
        raise ValueError("must be a date and time, such as 2026-05-14 14:40")
    found = [time] if time.tzinfo else instants(time, zone)
    if len(found) != 1:
        happens = "comes twice" if found else "is skipped"
        raise ValueError(f"{happens} in {zone.key} as the clocks change: give a time outside that hour")
    return found[0]


class Conversion:
    """Fields are named by their path in the model: `lines[0].mark`. One ending in `[]` is a list."""

    def __init__(self, model: type[BaseModel], zone: ZoneInfo) -> None:
        self._schema, self._zone = _schema_of(model), zone
        self.faults: list[Fault] = []
        self.rows: dict[str, str] = {}
        """The form's name for each row of the model."""

    def values(self, typed: Mapping[str, list[str]]) -> dict[str, Any]:
        known = {name for kind in self._kinds([self._schema]) for name in kind.get("properties", {})}
        tree = {key: branch for key, branch in _tree(typed).items() if key in known}
        return self._branch(tree, [self._schema], "", "") or {}

    def _kinds(self, schemas: list[Schema]) -> Iterator[Schema]:
        for schema in schemas:
            if "$ref" in schema:
                yield from self._kinds([self._schema["$defs"][schema["$ref"].rpartition("/")[2]]])
            elif options := schema.get("anyOf") or schema.get("oneOf"):
                yield from self._kinds(options)
            else:
                yield schema

    def _inside(self, schemas: list[Schema], key: str | int) -> list[Schema]:
        found = []
        for kind in self._kinds(schemas):
            if isinstance(key, int):
                found += [*kind.get("prefixItems", [])[key : key + 1], kind.get("items")]
            else:
                found += [kind.get("properties", {}).get(key), kind.get("additionalProperties")]
                found += kind.get("patternProperties", {}).values()
        return [schema for schema in found if isinstance(schema, dict)]

    def _branch(self, tree: Tree | list[str], schemas: list[Schema], path: str, typed_path: str) -> Any:
        """None where everything was left blank."""
        if isinstance(tree, list):
            return self._leaf(tree, schemas, path)
        if isinstance(listed := tree.get("[]"), list):
            return self._list(listed, schemas, path)
        if numbers := sorted(key for key in tree if isinstance(key, int)):
            rows: list[Any] = []
            for number in numbers:
                row, typed_row = f"{path}[{len(rows)}]", f"{typed_path}[{number}]"
                if (
                    value := self._branch(tree[number], self._inside(schemas, number), row, typed_row)
                ) is not None:
                    rows.append(value)
                    self.rows[row] = typed_row
            return rows or None
        fields = {
            key: self._branch(
                branch,
                self._inside(schemas, key),
                f"{path}.{key}".lstrip("."),
                f"{typed_path}.{key}".lstrip("."),
            )
            for key, branch in tree.items()
        }
        return {key: value for key, value in fields.items() if value is not None} or None

    def _leaf(self, texts: list[str], schemas: list[Schema], path: str) -> Any:
        if {kind.get("type") for kind in self._kinds(schemas)} - {"null"} == {"array"}:
            return self._list(texts, schemas, path)
        return self._scalar(texts[-1].strip(), schemas, path) if texts[-1].strip() else None

    def _list(self, texts: list[str], schemas: list[Schema], path: str) -> list[Any]:
        items = self._inside(schemas, 0)
        of_numbers = any(kind.get("type") in ("number", "integer") for kind in self._kinds(items))
        between = r",\s+|[;\s]+" if of_numbers else r"[\r\n]+"
        parts = [part.strip() for text in texts for part in re.split(between, text) if part.strip()]
        return [self._scalar(part, items, f"{path}[{index}]") for index, part in enumerate(parts)]

    def _scalar(self, text: str, schemas: list[Schema], path: str) -> Any:
        kinds = {kind.get("format") or kind.get("type") for kind in self._kinds(schemas)}
        try:
            if "date-time" in kinds:
                return typed_time(text, self._zone)
            if "boolean" in kinds and text.lower() in _FLAGS:
                return _FLAGS[text.lower()]
            if kinds & {"number", "integer"}:
                return typed_number(text)
        except ValueError as error:
            if "string" not in kinds:
                self.faults.append(Fault(path, str(error)))
        return text.replace("\r\n", "\n")


@cache
def _schema_of(model: type[BaseModel]) -> Schema:
    return model.model_json_schema()


def _tree(typed: Mapping[str, list[str]]) -> Tree:
    root: Tree = {}
    for name, texts in typed.items():
        steps: list[str | int] = [int(number) if number else key for number, key in _STEP.findall(name)]
        *outer, last = [*steps[:_DEEPEST], "[]"] if name.endswith("[]") or not steps else steps[:_DEEPEST]
        branch = root
        for step in outer:
            if not isinstance(inner := branch.get(step), dict):
                inner = branch[step] = {}
            branch = inner
        branch.setdefault(last, texts)
    return root
