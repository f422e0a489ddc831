from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from playwright.sync_api import expect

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


@pytest.mark.parametrize(
    ("explorer", "control", "key"),
    [
        ("variable", "max_order", "Home"),
        ("variable", "method", "ArrowUp"),
        ("simulation", "distribution", "ArrowDown"),
        ("simulation", "draw", "ArrowRight"),
        ("time", "year", "End"),
        ("screen", "variable", "ArrowDown"),
        ("screen", "sort", "End"),
    ],
)
def test_a_static_explorer_responds(page, site, explorer, control, key):
    page.goto(f"{site}/explorers.html")
    root = page.locator(f"#explorer-{explorer}")
    before = root.locator("svg").first.inner_html()
    root.locator(f"[name={control}]").press(key)
    assert root.locator("svg").first.inner_html() != before
    assert page.problems == []


def test_the_static_years_play_and_the_list_searches(page, site):
    page.goto(f"{site}/explorers.html")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#explorer-time .picture")).to_contain_text("1972:")
    page.locator("#explorer-screen [name=search]").fill("2003")
    expect(page.locator("#explorer-screen .picture")).to_contain_text("GDP 2003:")
