"""Forms whose rows can be added and removed: a stored value as fields, and the fields as rows again."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from services.pages.shell.forms import Form

_ROW = re.compile(r"\[(\d{1,6})]")


class Fields:
    """The texts of a form by field name, whether they were stored or typed."""

    def __init__(self, texts: Mapping[str, list[str]]) -> None:
        self._texts = texts
        self._rows: defaultdict[str, set[int]] = defaultdict(set)
        for name in texts:
            for row in _ROW.finditer(name):
                self._rows[name[: row.start()]].add(int(row[1]))

    @classmethod
    def of(cls, stored: object) -> "Fields":
        return cls({name: [text] for name, text in _flat(stored, "")})

    def text(self, name: str) -> str:
        return "\n".join(self.texts(name))

    def texts(self, name: str) -> list[str]:
        """Of one field, or of a stored list of plain values."""
        return self._texts.get(name) or [text for row in self.rows(name) for text in self._texts.get(row, ())]

    def rows(self, name: str) -> list[str]:
        return [f"{name}[{number}]" for number in sorted(self._rows.get(name, ()))]

    def has_any(self, row: str, keys: Collection[str]) -> bool:
        starts = tuple(f"{row}.{key}" for key in keys)
        return any(name.startswith(starts) for name in self._texts)


def drop_blanks(form: Form, flags: Collection[str]) -> None:
    """An empty list or a box that is not ticked then means the default, and an untouched row is no row."""
    for name, texts in list(form.typed.items()):
        unticked = name.rpartition(".")[2] in flags and texts[-1] == "false"
        if unticked or not form.texts(name):
            del form.typed[name]


def _flat(value: object, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flat(inner, f"{name}.{key}".lstrip("."))
    elif isinstance(value, list | tuple):
        for index, inner in enumerate(value):
            yield from _flat(inner, f"{name}[{index}]")
    elif value is True:
        yield name, "true"
    elif isinstance(value, float):
        yield name, repr(value).removesuffix(".0")
    elif value is not None and value is not False:
        yield name, str(value)
