import sys

import pytest

from domain.errors import Conflict
from services.documents import pdf
from services.documents.document import Document, Facts, Grid, Notes
from tests.support.documents import pdf_pages

MARKUP = '#panic("x") *b* $y$ <l> @r // \\u{41} ] -- ...'


def test_users_text_is_printed_as_it_is_in_every_place():
    blocks = [Facts(items=[("a", MARKUP)]), Grid(columns=["b"], rows=[[MARKUP]]), Notes(items=[MARKUP])]
    document = Document(title=MARKUP, subtitle=MARKUP, alarm=MARKUP, footer=MARKUP, blocks=blocks)
    (page,) = pdf_pages(pdf.documents_pdf(document))
    assert page.replace(" ", "").count(MARKUP.replace(" ", "")) == 7


def test_finnish_russian_and_greek_need_no_font_of_the_machine(monkeypatch):
    typst = pytest.importorskip("typst")
    monkeypatch.setattr(pdf, "_fonts", lambda: typst.Fonts(include_system_fonts=False))
    words = "Hämeenlinnan Åström Перекрытие Ёж Δοκός ψ·γ ≤ ø16 × 30° m²"
    # PDF/A refuses a character that no font has.
    compile_plainly = typst.compile
    monkeypatch.setattr(
        typst, "compile", lambda *a, **k: compile_plainly(*a, **k, pdf_standards="a-2b", timestamp=0)
    )
    assert words in pdf_pages(pdf.documents_pdf(Document(title="T", subtitle=words, blocks=[])))[0]


def test_an_alarm_stands_on_each_page_of_its_own_document():
    long = Document(title="A", alarm="STOP", blocks=[Grid(columns=["n"], rows=[[str(n)] for n in range(80)])])
    pages = pdf_pages(pdf.documents_pdf(long, Document(title="B", blocks=[])))
    assert ["STOP" in page for page in pages] == [True, True, False]
    assert [page[-11:] for page in pages] == ["Page 1 of 2", "Page 2 of 2", "Page 1 of 1"]


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(Conflict, match=r"liftgate\[pdf\]"):
        pdf.documents_pdf(Document(title="A", blocks=[]))
