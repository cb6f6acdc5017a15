import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.processes import Service


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs chromium on PATH")
    expect.set_options(timeout=120_000)  # only stops a hang
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def keyed_server(browser, tmp_path_factory):
    """It wants the key `sesame`, and finds any analysis too heavy to wait for."""
    settings = {"workers": 1, "api_keys": "sesame", "max_request_seconds": 0.01}
    with Service("serve", tmp_path_factory.mktemp("keyed"), **settings) as service:
        yield service.url


@pytest.fixture
def visit(browser):
    """Open a page. The test fails if a script throws, or if anything is asked of another origin."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(120_000)
    faults = []

    def open_page(origin, path="/", width=1100):
        def keep_at_home(route):
            faults.append(route.request.url)
            route.abort()

        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.route(lambda url: not url.startswith(origin + "/"), keep_at_home)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.goto(origin + path)
        return page

    yield open_page
    context.close()
    assert not faults
