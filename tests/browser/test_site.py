from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
import yaml

from tests.browser.conftest import BOOK, SITE


def files_in(entry):
    if isinstance(entry, dict):
        return [entry[k] for k in ("root", "file") if k in entry] + files_in(list(entry.values()))
    return [name for item in entry for name in files_in(item)] if isinstance(entry, list) else []


PAGES = [*files_in(yaml.safe_load((BOOK / "_toc.yml").read_text())), "search", "genindex"]


@cache
def content(path):
    return (SITE / path.lstrip("/")).read_text(errors="replace")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(page, site, name):
    page.goto(f"{site}/{name}.html", wait_until="networkidle")
    assert page.problems == []
    for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
        if link.startswith(site):
            parts = urlsplit(link)
            target = content(unquote(parts.path))
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in target, link
    assert page.locator(".stderr, .traceback, mjx-merror, .math:not(:has(svg))").count() == 0
    assert "|—" not in page.inner_text("body")  # a Markdown table left unrendered
    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 380", timeout=3000)
