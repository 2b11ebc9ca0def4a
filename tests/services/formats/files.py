"""Small files made for the tests."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from domain.errors import BadInput


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def repacked(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[part]
    return zipped(members | {part: members[part].replace(old, new)})


def faults_of(read, *arguments, **options):
    with pytest.raises(BadInput) as refusal:
        read(*arguments, **options)
    return dict(refusal.value.faults)


def case(name):
    """A small file in the layout of a real logger, laboratory or exporter."""
    return (Path(__file__).parent / "cases" / name).read_bytes()
