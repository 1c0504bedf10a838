"""Open pages in Chromium with the network off. It is slow to start, so the tests share one."""

import atexit
import shutil
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest

PHONE, TABLET, DESKTOP = 375, 768, 1280
AXE = Path(sys.prefix, "share", "axe-core", "axe.min.js")

_FLAGS = ("--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update")


@cache
def _browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    playwright = sync_playwright().start()
    atexit.register(playwright.stop)
    return playwright.chromium.launch(executable_path=program, args=list(_FLAGS))


@contextmanager
def opened(file, address="", width=DESKTOP, **options):
    """The test fails if the page asks for anything but itself, or reports an error."""
    url, faults = Path(file).resolve().as_uri(), []
    with _browser().new_context(offline=True, viewport={"width": width, "height": 800}, **options) as context:
        page = context.new_page()
        page.on("request", lambda request: faults.append(request.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(f"{url}#{address}" if address else url)
        yield page
    others = [fault for fault in faults if not fault.startswith((url, "data:", "blob:"))]
    assert not others, others


def settled(page):
    """A control changes the address, and the page follows in a task of its own."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")


def download(page):
    """The file that the place's button gives."""
    with page.expect_download() as started:
        page.click("#download")
    return started.value.path()


def overflow(page):
    """The pixels by which the page is wider than the window."""
    return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")


def accessibility_faults(page):
    """All that axe-core finds, of any gravity."""
    if not AXE.exists():
        pytest.skip("axe-core is not installed: `make test` fetches it where there is npm")
    page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    return [(fault["id"], fault["impact"], fault["nodes"][0]["html"][:200]) for fault in found]


def readout(page):
    """The chart's tooltip: its date, and its rows by name. A nowcast's bands give way to the forecast's."""
    rows = page.locator("#readout div").evaluate_all(
        "rows => rows.map(r => [...r.children].map(c => c.textContent))"
    )
    numbers = {
        name: [float(n.replace(",", "").strip("<>%")) for n in text.split(" to ")] for name, text in rows
    }
    return page.locator("#readout b").text_content(), numbers


def sweep(page, steps=40):
    """Move the mouse across the chart, and give each tooltip by its date."""
    page.locator("#chart").scroll_into_view_if_needed()
    box, found = page.locator("#chart .u-over").bounding_box(), {}
    for step in range(steps + 1):
        page.mouse.move(box["x"] + 1 + (box["width"] - 2) * step / steps, box["y"] + box["height"] / 2)
        date, numbers = readout(page)
        found[date] = numbers
    return found
