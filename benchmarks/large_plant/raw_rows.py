"""Rows as the database's driver has them, read and written with no conversion."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import JSON, Connection, Text, cast, column, select, table, text

from services.store.columns import Table

Row = dict[str, Any]


def rows_where(connection: Connection, name: str, key: str, values: Sequence[object]) -> list[Row]:
    columns = [
        cast(column(one.name), Text).label(one.name) if isinstance(one.type, JSON) else column(one.name)
        for one in Table.metadata.tables[name].columns
    ]
    query = select(*columns).select_from(table(name)).where(column(key).in_(values))
    return [dict(row) for row in connection.execute(query).mappings()]


def highest(connection: Connection, name: str, key: str) -> int:
    return connection.scalar(text(f"SELECT max({key}) FROM {name}"))


def insert_rows(connection: Connection, name: str, rows: Sequence[Row]) -> None:
    columns, cursor = ", ".join(f'"{key}"' for key in rows[0]), connection.connection.cursor()
    values = [tuple(row.values()) for row in rows]
    if connection.dialect.name == "sqlite":
        cursor.executemany(f"INSERT INTO {name} ({columns}) VALUES ({', '.join('?' * len(rows[0]))})", values)
        return
    with cursor.copy(f"COPY {name} ({columns}) FROM STDIN") as copy:
        for row in values:
            copy.write_row(row)
    if (serial := Table.metadata.tables[name].autoincrement_column) is not None:
        sequence = f"pg_get_serial_sequence('{name}', '{serial.name}')"
        cursor.execute(f"SELECT setval({sequence}, max({serial.name})) FROM {name}")


def repeat_for(connection: Connection, name: str, key: str, owners: Sequence[tuple[int, int]]) -> None:
    """For each old and new owner, gives the new one a copy of the old one's rows."""
    others = ", ".join(f'"{one}"' for one in Table.metadata.tables[name].columns.keys() if one != key)  # noqa: SIM118
    copying = f"INSERT INTO {name} ({key}, {others}) SELECT :new, {others} FROM {name} WHERE {key} = :old"
    connection.execute(text(copying), [{"old": old, "new": new} for old, new in owners])
