"""On a full disk some writes still fit. An approval must not be one, while a discard might not be."""

import shutil
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

LEAST_FREE_BYTES = 8_000_000

_SPILL_A_MEGABYTE = (
    "SET LOCAL work_mem = '64kB';"
    "SELECT count(*) FROM unnest(array_fill(repeat('x', 4000), ARRAY[250]));"
    "SET LOCAL work_mem TO DEFAULT"
)


def require_room(connection: Connection) -> None:
    """PostgreSQL does not tell its free space, so it is made to write a temporary file, as any user may."""
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(_SPILL_A_MEGABYTE)
    elif shutil.disk_usage(Path(connection.engine.url.database or "").parent).free < LEAST_FREE_BYTES:
        raise OperationalError(None, None, OSError("the disk is full"))
