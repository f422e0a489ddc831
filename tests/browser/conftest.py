import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.serving import serving

BOOK = Path(__file__).parents[2] / "book"
SITE = BOOK / "_build" / "html"


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    assert path, "Install Chromium, or name it in the variable CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def site():
    assert (SITE / "index.html").exists(), "Build the site first: nox -s book"
    with serving(SITE) as address:
        yield address


def open_page(browser):
    """A page that reaches loopback only, and lists all that goes wrong in `problems`."""
    page = browser.new_page()
    problems = page.problems = []
    page.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
    page.on("requestfailed", lambda request: problems.append(f"failed: {request.url}"))
    page.on("response", lambda r: r.status >= 400 and problems.append(f"{r.status}: {r.url}"))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    return page


@pytest.fixture
def page(browser):
    with open_page(browser) as page:
        yield page
