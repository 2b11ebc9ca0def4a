"""A browser keeps the static files until one of them changes."""

import re
from urllib.parse import urljoin

from services.pages.shell.static_files import digest_of


def test_all_that_the_tablet_loads_is_kept_without_asking(web_as, scene):
    tablet = web_as("operator")
    lift = scene.post("/lifts", scene.lift_request(scene.strong_piece()))["id"]
    page = tablet.get(f"/tablet/lifts/{lift}")
    assert page.headers["cache-control"] == "no-store"
    wanted, seen = set(re.findall(r'"(/static/[^"#]+)', page.text)), set()
    while wanted:
        seen.add(address := wanted.pop())
        file = tablet.get(address)
        assert "immutable" in file.headers["cache-control"], address
        if address.endswith((".js", ".css")):
            named = re.findall(r'(?:^import .* from "|src: url\()([^")]+)', file.text, re.MULTILINE)
            wanted |= {urljoin(address, name) for name in named} - seen
    assert {"outbox.js", "inter-latin-wght-normal.woff2"} <= {one.rpartition("/")[2] for one in seen}
    assert tablet.get(f"{address}.gone").headers["cache-control"] == "no-store"


def test_a_changed_file_changes_the_address(tmp_path):
    digests = set()
    for text in ("a", "b", "a"):
        (tmp_path / "live.js").write_text(text)
        digests.add(digest_of({"": tmp_path}))
    assert len(digests) == 2
