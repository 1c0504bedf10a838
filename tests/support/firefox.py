"""Open a page in Firefox, through Mozilla's own driver. Playwright can drive only its own build."""

import shutil
import socket
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def opened_in_firefox(file, address, folder):
    """`folder` gets the profile and the log."""
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed")
    marionette = pytest.importorskip("marionette_driver.marionette")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = str(Path(folder, "firefox.log"))
    browser = marionette.Marionette(
        bin=program, port=port, headless=True, workspace=str(folder), gecko_log=log
    )
    try:
        browser.start_session()
        browser.set_window_rect(width=1280, height=1000)
        browser.navigate(f"{Path(file).resolve().as_uri()}#{address}")
        yield browser
    finally:
        browser.cleanup()
