"""Runs the migrations on the connection that `services.store.schema` hands over."""

from alembic import context
from sqlmodel import SQLModel

from services.discovery import modules_of

modules_of("services.store.tables")
context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=SQLModel.metadata,
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
