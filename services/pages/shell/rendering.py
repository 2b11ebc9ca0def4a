"""Templates. `board/x.html` is `x.html` in the `templates` folder of the sub-package `board`."""

import re
import zlib
from collections.abc import Mapping
from urllib.parse import quote, urlencode

from fastapi import Request
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader, StrictUndefined
from markupsafe import Markup

from services.documents.labels import qr_svg
from services.pages.shell.static_files import PAGES_FOLDER, LastingAddresses
from services.pages.shell.wording import FILTERS


def url(base: str, /, *segments: object, **parameters: object) -> str:
    """`url("/orders", "2026/114", q="x")`. Segments are escaped, and blank parameters left out."""
    path = "/".join([base, *(quote(str(segment), safe="") for segment in segments)])
    query = urlencode({name: value for name, value in parameters.items() if value not in (None, "")}, True)
    return f"{path}?{query}" if query else path


def here(request: Request, /, **changes: object) -> str:
    """The request's own address, with some parameters changed."""
    kept = {name: request.query_params.getlist(name) for name in request.query_params}
    return url(request.scope["raw_path"].decode(errors="replace"), **(kept | changes))


def own_page(address: str) -> str:
    """The address if it is on this site, else nothing. Browsers read `//` or a backslash as another site."""
    return address if re.fullmatch(r"/(?!/)[!-\[\]-~]*", address) else ""


def qr_code(text: str) -> Markup:
    """Inline SVG that fills its box. The text itself should stand beside it."""
    return Markup(qr_svg(text).replace("<svg ", '<svg class="qr" ', 1))


def form_id(action: str) -> str:
    """The same on every rendering, by which a live region knows a form that is being typed in."""
    return f"f{zlib.crc32(action.encode()):08x}"


def render(template: str, shared: Mapping[str, object], context: Mapping[str, object]) -> str:
    """Every template has `shared`, and the macros of `ui.html` as `ui`."""
    ui = _TEMPLATES.get_template("ui.html").make_module(dict(shared))
    return _TEMPLATES.get_template(template).render({**shared, "ui": ui, **context})


_TEMPLATES = Environment(
    loader=ChoiceLoader(
        [
            FileSystemLoader(PAGES_FOLDER / "templates"),
            PrefixLoader(
                {path.parent.name: FileSystemLoader(path) for path in PAGES_FOLDER.glob("*/templates")}
            ),
        ]
    ),
    extensions=[LastingAddresses],
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(FILTERS)
_TEMPLATES.globals.update(url=url, here=here, qr_code=qr_code, form_id=form_id)
