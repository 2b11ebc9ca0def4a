"""An operator's page in Chromium."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager

from playwright.sync_api import Page, sync_playwright

from benchmarks.stacks import Site
from tests.support.browser import CHROMIUM_FLAGS, stack_cookie


@contextmanager
def operators_page(site: Site) -> Iterator[Page]:
    with (
        sync_playwright() as playwright,
        closing(
            playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        ) as browser,
    ):
        page = browser.new_page(base_url=site.stack.url)
        name, secret = stack_cookie(site.stack, "operator")
        page.context.add_cookies([{"name": name, "value": secret, "url": site.stack.url}])
        yield page
