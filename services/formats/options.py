"""What a user can say about a file that does not say it itself."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from domain.model import Label, Model

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


def _text_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError("is not a known encoding, such as utf-8, cp1252 or cp1251") from None
    return name


class FileOptions(Model):
    """Each name is one word, so that it reads the same on the command line, in a query and in a message."""

    encoding: Annotated[Label, AfterValidator(_text_encoding)] | None = Field(
        None, description="The text encoding, such as cp1252 or cp1251, where the file leaves it open."
    )
    decimal: DecimalMark | None = Field(None, description="Settles whether 2,380 is 2.38 or 2380.")
    dates: DateOrder | None = Field(None, description="Settles whether 05/06/2026 is in May or June.")
    sheet: Label | None = Field(None, description="The sheet to read, where a workbook has several.")
    ignore: tuple[Label, ...] = Field((), max_length=500, description="Columns to leave out.")
