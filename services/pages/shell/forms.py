"""A posted form: what was typed, the model that it makes, and the faults to show beside its fields."""

import re
from collections.abc import Iterable
from types import TracebackType
from typing import Self, TypeVar
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ValidationError
from starlette.datastructures import UploadFile

from domain.errors import BadInput, Fault, Rejected
from services.api.problems import problem_of
from services.pages.shell.form_values import Conversion, is_within
from services.plant.access.throttling import TooManyTries

Parsed = TypeVar("Parsed", bound=BaseModel)


class Form:
    """As a context manager it keeps a refusal's faults, so that the route goes on to show the form again."""

    def __init__(self, items: Iterable[tuple[str, str | UploadFile]], zone: ZoneInfo) -> None:
        self.typed: dict[str, list[str]] = {}
        self.faults: list[Fault] = []
        self.status = 200
        self._uploads: dict[str, list[UploadFile]] = {}
        self._zone = zone
        self._rows: dict[str, str] = {}
        for name, value in items:
            if isinstance(value, str):
                if "\0" in value:
                    raise BadInput("holds a NUL", field=name)
                self.typed.setdefault(name, []).append(value)
            elif value.filename:
                self._uploads.setdefault(name, []).append(value)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: TracebackType | None) -> bool:
        if not isinstance(error, Rejected):
            return False
        self.status = 429 if isinstance(error, TooManyTries) else problem_of(error).status
        self.faults += [Fault(self._as_typed(field), message) for field, message in error.faults]
        return True

    def text(self, name: str) -> str:
        """The field's last value, exactly as typed."""
        return self.typed.get(name, [""])[-1]

    def texts(self, name: str) -> list[str]:
        return [text for text in self.typed.get(name, []) if text.strip()]

    def names(self, name: str) -> list[str]:
        """Typed one on each line, or as people write a list: "A, B"."""
        return [one.strip() for one in re.split(r"[\r\n]|[,;]\s", self.text(name)) if one.strip()]

    def files(self, name: str) -> list[UploadFile]:
        return self._uploads.get(name, [])

    def file(self, name: str) -> bytes:
        if not self.files(name):
            raise BadInput("choose a file", field=name)
        return self.files(name)[0].file.read()

    def parse(self, model: type[Parsed], /, **fixed: object) -> Parsed:
        """The model from the fields that it has names for, and from `fixed`. Raises with every fault."""
        conversion = Conversion(model, self._zone)
        values = conversion.values({name: texts for name, texts in self.typed.items() if name not in fixed})
        self._rows |= conversion.rows
        faults = conversion.faults
        try:
            parsed = model.model_validate(values | fixed)
        except ValidationError as error:
            found = BadInput.of(error).faults
            unread = [fault.field for fault in faults]
            more = [fault for fault in found if not any(is_within(fault.field, field) for field in unread)]
            raise BadInput(faults=[*faults, *more]) from None
        if faults:
            raise BadInput(faults=faults)
        return parsed

    def faults_of(self, name: str) -> list[str]:
        return [message for field, message in self.faults if is_within(field, name.removesuffix("[]"))]

    def _as_typed(self, field: str) -> str:
        """Blank rows are left out of a model, so its row numbers may differ from the form's."""
        row = max((row for row in self._rows if is_within(field, row)), key=len, default=None)
        return field if row is None else self._rows[row] + field.removeprefix(row)
