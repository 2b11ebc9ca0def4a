"""Lists that are paged by cursor, and searched by text."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, String, or_
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import Mapped
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement
from sqlmodel.sql.expression import SelectOfScalar

from domain.errors import BadInput
from domain.model import Label, Model
from services.plant.core.tx import Tx

Item = TypeVar("Item")
Row = TypeVar("Row")


class Paging(Model):
    """The base of every list's query."""

    cursor: Label = Field(default="", description="The `next` of the page before.")
    limit: int = Field(default=50, ge=1, le=500)


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The cursor of the next page; null on the last.")


def paged(
    tx: Tx,
    query: SelectOfScalar[Row],
    key: Mapped[Any],
    paging: Paging,
    show: Callable[[Row], Item],
    *,
    descending: bool = False,
) -> Page[Item]:
    """A page of the query in order of a unique column. Its cost does not grow with the pages before it."""
    column: Any = key
    if paging.cursor:
        last: str | int = paging.cursor
        if "INT" in str(column.type):
            if not (paging.cursor.isascii() and paging.cursor.isdigit() and int(paging.cursor) < 2**31):
                raise BadInput("is not a cursor that this list gave", field="cursor")
            last = int(paging.cursor)
        query = query.where(column < last if descending else column > last)
    rows = tx.db.exec(query.order_by(column.desc() if descending else column).limit(paging.limit + 1)).all()
    more = len(rows) > paging.limit
    rows = rows[: paging.limit]
    return Page(items=list(map(show, rows)), next=str(getattr(rows[-1], column.key)) if more else None)


def containing(text: str, *columns: Mapped[Any]) -> ColumnElement[bool]:
    """Any of the columns holds the text, in any letter case. `%` and `_` are plain characters."""
    if text.isascii():
        return or_(*(_AnyCase(column).contains(text.lower(), autoescape=True) for column in columns))
    return or_(*(column.icontains(text, autoescape=True) for column in columns))


class _AnyCase(FunctionElement[str]):
    """A column to match ASCII against. SQLite's LIKE ignores its case anyway, and lower() is slow there."""

    type = String()
    inherit_cache = True


@compiles(_AnyCase)
def _any_case_sql(element: _AnyCase, compiler: SQLCompiler, **options: Any) -> str:
    column = compiler.process(element.clauses, **options)
    return column if compiler.dialect.name == "sqlite" else f"lower({column})"
