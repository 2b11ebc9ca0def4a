"""PDFs from Typst templates. Users' text goes in as data, and is never read as markup."""

import json
from functools import cache
from pathlib import Path
from threading import Lock
from types import ModuleType

from domain.errors import Conflict
from services.documents.document import Document

PDF_TYPE = "application/pdf"

_one_at_a_time = Lock()
"""A long PDF takes hundreds of MB while it is set, and the gate answers from the same process."""


def render_pdf(template: Path, data: object) -> bytes:
    """The template reads `json(bytes(sys.inputs.data))`. It can open no file outside its own folder."""
    with _one_at_a_time:
        pdf: bytes = _typst().compile(
            template, root=template.parent, font_paths=_fonts(), sys_inputs={"data": json.dumps(data)}
        )
    return pdf


def documents_pdf(*documents: Document) -> bytes:
    """Each document starts a page, and counts its own pages."""
    data = [document.model_dump(mode="json") for document in documents]
    return render_pdf(Path(__file__).with_name("document.typ"), data)


def _typst() -> ModuleType:
    try:
        import typst
    except ImportError:
        raise Conflict("PDFs need the 'pdf' extra: pip install 'liftgate[pdf]'") from None
    return typst


@cache
def _fonts() -> object:
    """Typst's own fonts cover Latin, Greek and Cyrillic. The machine's are there for other scripts."""
    return _typst().Fonts(include_system_fonts=True, include_embedded_fonts=True)
