"""The `liftgate` command."""

import gc
import os
import sys
from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules
from typing import Annotated

import typer

from domain.errors import Rejected
from services.cli import commands

BAD_INPUT = 2
CANNOT_RUN = 3


def main() -> None:
    # Imports make many objects and little garbage, so collecting less often shortens every start.
    gc.set_threshold(50_000)
    try:
        _build_app(sys.argv[1] if len(sys.argv) > 1 else "")(prog_name="liftgate")
    except Rejected as rejection:
        for fault in rejection.faults:
            print(f"liftgate: {fault}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        print(f"liftgate: {error.filename or 'error'}: {error.strerror or error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if not type(error).__module__.startswith("sqlalchemy"):
            raise
        cause = str(getattr(error, "orig", error)).partition("\n")[0]
        print(f"liftgate: the database cannot be used: {cause}", file=sys.stderr)
        sys.exit(CANNOT_RUN)


def _build_app(asked: str) -> typer.Typer:
    """Loads only the command asked for, so that `liftgate design` waits for no web server to import."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_options)
    names = [module.name for module in iter_modules(commands.__path__)]
    for name in [asked] if asked in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"liftgate {version('liftgate')}")
        raise typer.Exit


def _options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """May this precast piece be lifted now?"""
    os.umask(0o077)
