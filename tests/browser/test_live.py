"""The explorers with a kernel behind them, served by Voila."""

import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import BOOK, open_page


@pytest.fixture(scope="module")
def live(browser):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}"]
    server = subprocess.Popen(
        [sys.executable, "-m", "voila", BOOK / "live_explorers.ipynb", *options]
    )
    try:
        for _ in range(300):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        page = open_page(browser)
        page.set_default_timeout(180_000)  # The kernels may have to be compiled.
        page.goto(f"http://127.0.0.1:{port}")
        page.locator(".lpmode-ScreenExplorer svg").first.wait_for()
        page.set_default_timeout(30_000)
        yield page
    finally:
        server.terminate()
        server.wait()


@pytest.mark.parametrize(
    ("name", "move"),
    [
        (
            "Variable",
            lambda root: root.get_by_label("Data", exact=True).select_option(label="stamps"),
        ),
        ("Simulation", lambda root: root.get_by_role("button", name="Draw again").click()),
        ("Time", lambda root: root.locator(".noUi-handle").press("ArrowRight")),
        ("Screen", lambda root: root.get_by_role("listbox").select_option(index=2)),
    ],
)
def test_a_control_changes_the_picture(live, name, move):
    root = live.locator(f".lpmode-{name}Explorer")
    picture = f"document.querySelector('.lpmode-{name}Explorer .lpmode-picture svg').innerHTML"
    before = live.evaluate(picture)
    move(root)
    live.wait_for_function(f"before => {picture} !== before", arg=before)


def test_a_bad_upload_shows_a_message_and_a_good_one_its_modes(live, tmp_path, pair):
    root = live.locator(".lpmode-VariableExplorer")
    table = "\n".join(["id,depth", *(f"{i},{depth}" for i, depth in enumerate(pair))])
    uploads = {
        "words.csv": ("a\nb\nc\n", "holds text"),
        "own.csv": (table, "depth: 2 modes in 600 values"),
    }
    for name, (content, shown) in uploads.items():
        (tmp_path / name).write_text(content)
        with live.expect_file_chooser() as chooser:
            root.get_by_role("button", name="Upload").click()
        chooser.value.set_files(tmp_path / name)
        expect(root).to_contain_text(shown, timeout=30_000)


def test_a_typed_option_applies_and_a_zoom_outlives_a_redraw(live):
    root = live.locator(".lpmode-VariableExplorer")
    root.get_by_label("Data", exact=True).select_option(label="acidity")
    expect(root.locator("code")).to_contain_text("acidity")
    root.get_by_role("button", name="Zoom in").click()
    root.get_by_label("Effective n").fill("80")
    root.get_by_label("Effective n").press("Enter")
    expect(root.locator("code")).to_contain_text("effective_n=80")
    expect(root.get_by_role("button", name="Reset the zoom")).to_be_enabled()


def test_an_option_that_is_taken_off_does_not_blank_its_control(live):
    root = live.locator(".lpmode-VariableExplorer")
    scale = root.get_by_label("Scale", exact=True)
    scale.select_option(label="log")
    expect(root.locator("code")).to_contain_text("scale=")
    scale.select_option(index=0)
    expect(root.locator("code")).not_to_contain_text("scale=")
    expect(scale).to_have_value("as measured")
