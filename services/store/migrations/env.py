"""Runs the migrations on the connection that `services.store.schema` hands over."""

from typing import Literal

from alembic import context
from sqlmodel import SQLModel

from services.discovery import modules_of


def _plain_type(kind: str, item: object, _context: object) -> str | Literal[False]:
    """A migration names SQLAlchemy's own types, so that it outlives a change in SQLModel's."""
    names = {"AutoString": "sa.String()", "UTCDateTime": "sa.DateTime(timezone=True)"}
    return names.get(type(item).__name__, False) if kind == "type" else False


modules_of("services.store.tables")
context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=SQLModel.metadata,
    render_as_batch=True,
    render_item=_plain_type,
)
with context.begin_transaction():
    context.run_migrations()
