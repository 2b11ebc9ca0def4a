"""What the tables share."""

from typing import Any

from sqlmodel import SQLModel

Json = dict[str, Any]

# Constraints need names for a later migration to alter them, above all on SQLite.
SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    "fk": "fk_%(table_name)s_%(column_0_N_name)s",
    "pk": "pk_%(table_name)s",
}


class Table(SQLModel):
    """The base of every table. Tables do not validate: what goes in has passed a domain model."""
