"""Reading PDFs back, and loading a plant's catalogue."""

import io

from pypdf import PdfReader

from tests.support.scenes import answer


def pdf_pages(pdf):
    """Each page's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def pdf_text(response):
    assert (response.status_code, response.headers["content-type"]) == (200, "application/pdf"), response.text
    return " ".join(pdf_pages(response.content))


def load_catalogue(api, text, status=201):
    data = text.encode() if isinstance(text, str) else text
    return answer(api.post("/catalogue", files={"file": ("catalogue.csv", data)}), status)
