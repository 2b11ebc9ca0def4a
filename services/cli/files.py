"""What the commands that read a file share: options, progress and plain tables."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer
from rich.cells import cell_len

from domain.curing.mix import Mix
from domain.errors import BadInput
from services.formats.faults import faults_in, printable
from services.formats.json_file import read_json_as
from services.formats.limits import MAX_JSON_BYTES, read_file
from services.formats.options import DateOrder, DecimalMark
from services.formats.progress import Progress

_PANEL = "Where the file leaves it open"
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Such as cp1252 or cp1251.", rich_help_panel=_PANEL)
]
Decimal = Annotated[
    DecimalMark | None, typer.Option(help="Whether 2,380 is 2380 or 2.38.", rich_help_panel=_PANEL)
]
Dates = Annotated[
    DateOrder | None, typer.Option(help="The order of day, month and year.", rich_help_panel=_PANEL)
]
SheetName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The workbook's sheet.", rich_help_panel=_PANEL)
]
Ignore = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN", help="A column to leave out; repeatable.")
]


def read_mix(path: Path, encoding: str | None = None) -> Mix:
    data = read_file(path, MAX_JSON_BYTES)
    try:
        return read_json_as(Mix, data, encoding)
    except BadInput as error:
        raise faults_in(path.name, error) from None


@contextmanager
def progress_shown(doing: str) -> Iterator[Progress]:
    """On stderr, once the work has taken a second: one line that changes, or one now and then in a pipe."""
    live = sys.stderr.isatty()
    due, shown = monotonic() + 1, False

    def show(done: int, total: int) -> None:
        nonlocal due, shown
        if monotonic() >= due:
            due, shown = monotonic() + (0.2 if live else 5), True
            print(f"{doing} {done:,} of {total:,}", end="\r" if live else "\n", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if live and shown:
            print("\x1b[K", end="", file=sys.stderr, flush=True)


def paragraph(text: str, indent: str = "") -> str:
    """Wrapped to the terminal, or to 80 columns in a pipe."""
    width = max(40, min(shutil.get_terminal_size().columns if sys.stdout.isatty() else 80, 110))
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=indent,
        subsequent_indent=" " * len(indent),
        break_on_hyphens=False,
    )


def table(rows: Sequence[Sequence[str]], align: str, indent: str = "") -> Iterator[str]:
    """`align` has < or > for each column. Only the last column wraps, and nothing is ever cut."""
    widths = [max(cell_len(row[column]) for row in rows) for column in range(len(align))]
    for row in rows:
        cells = []
        for text, width, side in zip(map(printable, row), widths, align, strict=True):
            padding = " " * (width - cell_len(text))
            cells.append(text + padding if side == "<" else padding + text)
        start = indent + "".join(f"{cell}  " for cell in cells[:-1])
        wraps = align.endswith("<") and row[-1] and len(start) < 65
        yield (paragraph(row[-1], start) if wraps else start + cells[-1]).rstrip()


def show(text: str) -> None:
    """A terminal that cannot show a character gets its escape, not a crash."""
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(text.encode(encoding, "backslashreplace").decode(encoding))
