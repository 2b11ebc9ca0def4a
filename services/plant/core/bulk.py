"""Reading and writing many rows in one statement, each database in its fastest way.

PostgreSQL is sent an array for each column, so that it plans one statement whatever the number of rows.
SQLite is sent plain SQL and tuples, since SQLAlchemy takes longer over each row than SQLite does.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any

from pydantic_core import to_json
from sqlalchemy import (
    JSON,
    ColumnElement,
    Executable,
    Float,
    Integer,
    Select,
    Table,
    Text,
    any_,
    bindparam,
    cast,
    func,
    select,
    update,
)
from sqlalchemy.dialects import postgresql
from sqlalchemy.sql.selectable import TableValuedAlias

from services.plant.core.batches import batches
from services.plant.core.tx import Tx

Values = tuple[Any, ...]
Query = Select[*tuple[Any, ...]]

_ROWS_AT_ONCE = 200
"""SQLite keeps a compiled statement for each number of rows that it has seen."""


def rows_among(
    tx: Tx, query: Query, table: Table, column: str, keys: Iterable[Any], **bound: Any
) -> Sequence[Any]:
    """The query's rows in which the column has one of the keys."""
    if not (listed := list(keys)):
        return []
    statement = _among(query, table, column, _takes_arrays(tx))
    return tx.db.connection().execute(statement, {"keys": listed, **bound}).all()


def insert_new(tx: Tx, table: Table, rows: Collection[Values]) -> Sequence[Any]:
    """Inserts rows of all the table's columns, and returns the keys of those that were not there already."""
    if not rows:
        return ()
    connection = tx.db.connection()
    if _takes_arrays(tx):
        return connection.execute(_insert(table), _arrays(table, table.c.keys(), rows)).all()
    new: list[Any] = []
    for batch in batches(rows, _ROWS_AT_ONCE):
        values = tuple(chain.from_iterable(batch))
        new += connection.exec_driver_sql(_sqlite_insert(table, len(batch)), values).all()
    return new


def update_rows(tx: Tx, table: Table, columns: tuple[str, ...], rows: Collection[Values]) -> None:
    """The first column finds the row, and the others are set."""
    if not rows:
        return
    if _takes_arrays(tx):
        tx.db.connection().execute(_update(table, columns), _arrays(table, columns, rows))
    else:
        changes = ", ".join(f"{name} = ?" for name in columns[1:])
        statement = f"UPDATE {table.name} SET {changes} WHERE {columns[0]} = ?"
        tx.db.connection().exec_driver_sql(statement, [(*row[1:], row[0]) for row in rows])


def _takes_arrays(tx: Tx) -> bool:
    return tx.db.connection().dialect.name == "postgresql"


def _sqlite_insert(table: Table, rows: int) -> str:
    """An error ends the transaction. With `OR FAIL`, SQLite copies no pages to undo this statement alone."""
    columns, keys = ", ".join(table.c.keys()), ", ".join(table.primary_key.columns.keys())
    values = ",".join([f"({','.join('?' * len(table.c))})"] * rows)
    into = f"{table.name} ({columns})"
    return f"INSERT OR FAIL INTO {into} VALUES {values} ON CONFLICT DO NOTHING RETURNING {keys}"


def _holds_numbers(table: Table, name: str) -> bool:
    return isinstance(table.c[name].type, Integer | Float)


def _arrays(table: Table, columns: Sequence[str], rows: Collection[Values]) -> dict[str, Any]:
    """Numbers go as an array's text, `{1,2.5,null}`, since the driver is slow to write a list of them."""
    arrays: dict[str, Any] = {}
    for name, values in zip(columns, zip(*rows, strict=True), strict=True):
        as_text = _holds_numbers(table, name)
        arrays[f"new_{name}"] = "{" + to_json(values).decode()[1:-1] + "}" if as_text else list(values)
    return arrays


def _unnested(table: Table, columns: Sequence[str]) -> TableValuedAlias:
    def array(name: str) -> ColumnElement[Any]:
        kind = postgresql.ARRAY(table.c[name].type)
        return cast(bindparam(f"new_{name}", type_=Text() if _holds_numbers(table, name) else kind), kind)

    return func.unnest(*map(array, columns)).table_valued(*columns).render_derived()


@cache
def _among(query: Query, table: Table, name: str, arrays: bool) -> Query:
    column = table.c[name]
    if arrays:
        return query.where(column == any_(bindparam("keys", type_=postgresql.ARRAY(column.type))))
    return query.where(
        column.in_(select(func.json_each(bindparam("keys", type_=JSON)).table_valued("value")))
    )


@cache
def _insert(table: Table) -> Executable:
    columns = table.c.keys()
    from_arrays = postgresql.insert(table).from_select(columns, select(_unnested(table, columns)))
    return from_arrays.on_conflict_do_nothing().returning(*table.primary_key)


@cache
def _update(table: Table, columns: tuple[str, ...]) -> Executable:
    new = dict(_unnested(table, columns).c.items())
    return update(table).where(table.c[columns[0]] == new.pop(columns[0])).values(new)
