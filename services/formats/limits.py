"""How large a user's file may be. Each limit is checked before the work that it bounds."""

from pathlib import Path

from domain.errors import BadInput, TooLarge

MB = 1_000_000
MAX_JSON_BYTES = 20 * MB
MAX_JSON_DEPTH = 32
MAX_TABLE_BYTES = 30 * MB
MAX_IFC_BYTES = 100 * MB
MAX_IFC_SECONDS = 900
MAX_CAD_BYTES = 30 * MB
MAX_CAD_LINES = 500_000
MAX_XML_DEPTH = 32
MAX_XML_ELEMENTS = 500_000
MAX_UNPACKED_BYTES = 100 * MB
MAX_ARCHIVE_MEMBERS = 2_000
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 3_000_000


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise TooLarge(f"{what} is over the limit of {limit // MB} MB")


def read_file(path: Path, limit: int) -> bytes:
    """Reads no further than the limit, so that a pipe or a device is bounded as well."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise BadInput(f"cannot be read: {error.strerror}", field=str(path)) from None
    check_size(len(data), limit, path.name)
    return data
