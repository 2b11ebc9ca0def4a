"""Pictures to upload, and the text of a PDF."""

import io

from PIL import Image
from pypdf import PdfReader


def picture(kind="JPEG", size=(64, 48), shade=90, **options):
    file = io.BytesIO()
    Image.new("L", size, shade).save(file, kind, **options)
    return file.getvalue()


def pdf_pages(data):
    """Each page's words, with single spaces between them."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]
