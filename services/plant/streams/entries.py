"""What an entry of the orders stream asks for."""

import base64
import re
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import ConfigDict

from domain.elements.order import Order
from domain.errors import BadInput
from domain.model import Id, Label, Model
from services.formats.json_file import read_json, validated

_CANCELS = re.compile(r"(^|\.)cancel(l?ed)?([._/:@-]v?\d+((alpha|beta)\d*)?)*$")
_SPEAKS_OF_ENDING = re.compile(r"cancel|delet|remov|revo[kc]|withdr[ae]w|storn|annul|abort|(?<!a)void")


class Cancellation(Model):
    """A scheduler may repeat the whole order here: only its id counts."""

    model_config = ConfigDict(extra="ignore")

    id: Id


class _Envelope(Model):
    model_config = ConfigDict(extra="ignore")

    specversion: Literal["1.0"]
    id: Label
    source: str
    type: Label
    data: Any = None
    data_base64: str | None = None


def read_entry(fields: Mapping[bytes, bytes]) -> Order | Cancellation:
    """One field with an order or a CloudEvent in JSON; or a CloudEvent with a field for each attribute."""
    if b"specversion" in fields:
        body: Any = {
            name.decode(errors="replace"): text.decode(errors="replace") for name, text in fields.items()
        }
        if b"data" in fields:
            body["data"] = read_json(fields[b"data"])
    elif len(fields) == 1:
        body = read_json(next(iter(fields.values())))
    else:
        raise BadInput("the entry must have one field, data, with an order or a CloudEvent in JSON")
    if not (isinstance(body, dict) and "specversion" in body):
        return validated(Order, body)
    envelope = validated(_Envelope, body)
    if _CANCELS.search(kind := envelope.type.lower()):
        return validated(Cancellation, _data(envelope))
    if _SPEAKS_OF_ENDING.search(kind):
        raise BadInput(
            f"'{envelope.type}' speaks of cancelling or deleting, so nothing was done. To cancel an order, "
            "end the type in .cancelled, with a version after it if you like",
            field="type",
        )
    return validated(Order, _data(envelope))


def _data(envelope: _Envelope) -> dict[str, Any]:
    data = envelope.data
    if envelope.data_base64 is not None:
        try:
            encoded = base64.b64decode(envelope.data_base64, validate=True)
        except ValueError:
            raise BadInput("is not base64", field="data_base64") from None
        data = read_json(encoded)
    if not isinstance(data, dict):
        raise BadInput("must be a JSON object, in { }", field="data")
    return data
