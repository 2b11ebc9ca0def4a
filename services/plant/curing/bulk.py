"""Reading and writing many rows in one statement, each database in its fastest way.

PostgreSQL is sent an array for each column, so that it plans one statement whatever the number of rows.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Executable, Select, Table, any_, bindparam, func, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.sql.selectable import TableValuedAlias

from services.plant.batches import batches
from services.plant.tx import Tx

Values = tuple[Any, ...]
Query = Select[*tuple[Any, ...]]


def rows_among(
    tx: Tx, query: Query, table: Table, column: str, keys: Iterable[Any], **bound: Any
) -> list[Any]:
    """The query's rows in which the column has one of the keys."""
    connection, statement = tx.db.connection(), _among(query, table, column, _takes_arrays(tx))
    return [
        row
        for batch in batches(keys)
        for row in connection.execute(statement, {"keys": batch, **bound}).all()
    ]


def insert_new(tx: Tx, table: Table, rows: Collection[Values]) -> Sequence[Any]:
    """Inserts rows of all the table's columns, and returns the keys of those that were not there already."""
    if not rows:
        return ()
    arrays = _takes_arrays(tx)
    return tx.db.connection().execute(_insert(table, arrays), _bound(table.c.keys(), rows, arrays)).all()


def update_rows(tx: Tx, table: Table, columns: tuple[str, ...], rows: Collection[Values]) -> None:
    """The first column finds the row, and the others are set."""
    if rows:
        arrays = _takes_arrays(tx)
        tx.db.connection().execute(_update(table, columns, arrays), _bound(columns, rows, arrays))


def _takes_arrays(tx: Tx) -> bool:
    return tx.db.connection().dialect.name == "postgresql"


def _bound(columns: Sequence[str], rows: Collection[Values], arrays: bool) -> list[dict[str, Any]]:
    names = [f"new_{column}" for column in columns]
    sets = [map(list, zip(*rows, strict=True))] if arrays else rows
    return [dict(zip(names, values, strict=True)) for values in sets]


def _unnested(table: Table, columns: Sequence[str]) -> TableValuedAlias:
    arrays = (bindparam(f"new_{name}", type_=postgresql.ARRAY(table.c[name].type)) for name in columns)
    return func.unnest(*arrays).table_valued(*columns).render_derived()


@cache
def _among(query: Query, table: Table, name: str, arrays: bool) -> Query:
    column = table.c[name]
    if arrays:
        return query.where(column == any_(bindparam("keys", type_=postgresql.ARRAY(column.type))))
    return query.where(column.in_(bindparam("keys", expanding=True)))


@cache
def _insert(table: Table, arrays: bool) -> Executable:
    columns = table.c.keys()
    if arrays:
        from_arrays = postgresql.insert(table).from_select(columns, select(_unnested(table, columns)))
        return from_arrays.on_conflict_do_nothing().returning(*table.primary_key)
    by_rows = sqlite.insert(table).values({name: bindparam(f"new_{name}") for name in columns})
    return by_rows.on_conflict_do_nothing().returning(*table.primary_key)


@cache
def _update(table: Table, columns: tuple[str, ...], arrays: bool) -> Executable:
    new: dict[str, Any] = (
        dict(_unnested(table, columns).c.items())
        if arrays
        else {name: bindparam(f"new_{name}") for name in columns}
    )
    return update(table).where(table.c[columns[0]] == new.pop(columns[0])).values(new)
