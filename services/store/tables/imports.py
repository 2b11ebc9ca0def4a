"""Order files on their way in. They are working records: the order and the event log are what lasts."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from services.store.columns import Json, Table


class Import(Table, table=True):
    __tablename__ = "imports"

    id: str = Field(primary_key=True)
    name: str
    sha256: str
    options: Json = Field(sa_type=JSON)
    preview: bool
    status: str
    created_at: datetime = Field(index=True)
    created_by: str
    attempts: int = 0
    done: int = 0
    total: int = 0
    order: Json | None = Field(default=None, sa_type=JSON)
    """What was read, in brief."""
    notes: list[str] = Field(default_factory=list, sa_type=JSON)
    errors: list[Json] = Field(default_factory=list, sa_type=JSON)


class ImportPart(Table, table=True):
    """A part of the compressed `file` or `order`. Parts are written before the import's own row."""

    __tablename__ = "import_parts"

    import_id: str = Field(primary_key=True)
    kind: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    kept_at: datetime = Field(index=True)
    data: bytes


class ImportContent(Table, table=True):
    """The whole file until it was read, then its order as JSON, of an import that release 0.1.0 began."""

    __tablename__ = "import_contents"

    import_id: str = Field(primary_key=True, foreign_key="imports.id")
    data: bytes
