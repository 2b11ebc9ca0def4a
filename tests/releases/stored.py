"""A release's database, put where a plant that ran that release would have it."""

import gzip
from contextlib import closing
from datetime import UTC, datetime

from alembic import command
from sqlalchemy import JSON, MetaData, column, func, insert, select, table, text

from services.plant.upkeep.backups import restore
from services.store.database import Database
from services.store.schema import alembic_config

WAYS = ["upgraded in place", "restored"]


def put_in_place(packed, way, url, folder):
    """`url` is that of a database with no tables."""
    (file := folder / "old.db").write_bytes(gzip.decompress(packed.read_bytes()))
    with closing(Database(url)) as target:
        if way == "restored":
            restore(file, target)
        elif target.file is not None:
            file.rename(target.file)
        else:
            with closing(Database(f"sqlite:///{file}")) as source:
                _copy_with_its_own_schema(source, target)


def _copy_with_its_own_schema(source, target):
    with source.reader.connect() as old, target.writer.begin() as new:
        command.upgrade(alembic_config(new), old.scalar(text("SELECT version_num FROM alembic_version")))
        (schema := MetaData()).reflect(new, only=lambda name, _: name != "alembic_version")
        for made in schema.sorted_tables:
            plain = table(made.name, *(column(one.name, _plain_type(one)) for one in made.columns))
            for row in old.execute(select(plain)).mappings():
                new.execute(insert(plain), {name: _in_utc(value) for name, value in row.items()})
            if (key := made.autoincrement_column) is not None:
                sequence = func.pg_get_serial_sequence(made.name, key.name)
                new.execute(select(func.setval(sequence, func.max(key))))


def _plain_type(of):
    return JSON(none_as_null=of.nullable) if isinstance(of.type, JSON) else of.type.as_generic()


def _in_utc(value):
    return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value
