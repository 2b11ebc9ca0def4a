"""A document's facts, tables and notes in a terminal."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from services.documents.document import Block, Facts, Grid, Notes


def print_blocks(blocks: Iterable[Block]) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    for block in blocks:
        if block.heading:
            console.print(block.heading, style="bold")
        if isinstance(block, Facts):
            console.print("\n".join(f"{name}: {value}" for name, value in block.items), end="\n\n")
        elif isinstance(block, Notes):
            console.print("\n".join(f"- {item}" for item in block.items), end="\n\n")
        elif isinstance(block, Grid):
            console.print(_table(block))


def _table(grid: Grid) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, heading in enumerate(grid.columns):
        numeric = index in grid.numeric
        table.add_column(heading, justify="right" if numeric else "left", no_wrap=numeric, overflow="fold")
    for row in grid.rows:
        table.add_row(*map(Text, row))
    return table
