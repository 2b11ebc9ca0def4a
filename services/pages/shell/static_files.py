"""Styles, scripts and fonts. Pages name them under a digest of them all, so a browser need not ask twice."""

import hashlib
from pathlib import Path

from jinja2.ext import Extension

PAGES_FOLDER = Path(__file__).parent.parent

FOLDERS = {f"/{path.parent.name}": path for path in sorted(PAGES_FOLDER.glob("*/static"))} | {
    "": PAGES_FOLDER / "static"
}
"""By their address under /static. The shared one comes last, since its address covers the others."""


def digest_of(folders: dict[str, Path]) -> str:
    digest = hashlib.sha256()
    for address, folder in folders.items():
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            digest.update(f"{address}/{file.relative_to(folder)}\0".encode() + file.read_bytes())
    return digest.hexdigest()[:12]


LASTING = f"/static/{digest_of(FOLDERS)}"
"""Scripts import each other by relative addresses, so that each is loaded once, from here."""


class LastingAddresses(Extension):
    """A template writes "/static/base.css", and the page gets that file's lasting address."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return source.replace('="/static/', f'="{LASTING}/')
