"""What an import shows: how far it has got, and then its order or its faults."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from domain.elements.order import Order
from domain.errors import Conflict
from services.plant.core.tx import Tx
from services.plant.orders.import_files import kept
from services.store.tables.imports import Import


class ImportedOrder(BaseModel):
    id: str = Field(examples=["PO-1001"])
    revision: int
    lines: int
    pieces: int
    questions: int = Field(description="How many lines will need input before they can be designed.")


class ImportFault(BaseModel):
    field: str = Field(examples=["row 7, column 'Length (m)'"])
    message: str = Field(
        examples=["'2,380' could be 2.38 or 2380; set the option 'decimal' to point or comma"]
    )


class ImportView(BaseModel, from_attributes=True):
    id: str
    name: str = Field(examples=["PO-1001.xlsx"])
    status: Literal["reading", "preview", "stored", "refused"]
    done: int = Field(description="Rows or pieces read so far.")
    total: int = Field(description="0 until the file has been opened.")
    order: ImportedOrder | None
    notes: list[str]
    errors: list[ImportFault]
    created_at: datetime
    created_by: str


def import_view(tx: Tx, import_id: str) -> ImportView:
    return ImportView.model_validate(tx.require(Import, import_id, "import"))


def imported_order(tx: Tx, import_id: str) -> Order:
    row = tx.require(Import, import_id, "import")
    if row.status not in ("preview", "stored"):
        raise Conflict("the file is still being read" if row.status == "reading" else "the file was refused")
    return Order.model_validate_json(kept(tx, import_id, "order"))
