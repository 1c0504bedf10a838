"""Draw the manual's pictures: the default run's results, and the page of a simulated wave across the USA.

make run && python tools/build_pictures.py      (it needs Chromium and pdflatex)
"""

import io
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Browser, sync_playwright

import casecast
from casecast.data.borders import read_outlines
from casecast.paths import ROOT
from casecast.report.page.boundaries import US_STATES

WEEKS = pd.date_range(end="2025-01-11", periods=150, freq="7D")
HEIGHT = 760  # pixels, of pictures that stand side by side
VINTAGES = 12
REPORTED = [0.97, 0.9, 0.72]  # the share of each of the last weeks that has arrived


def simulated() -> pd.DataFrame:
    rng, states = np.random.default_rng(1), read_outlines(US_STATES)
    points = states.representative_point()
    distance = np.hypot(points.x.clip(lower=-125) + 82, 1.5 * (points.y.clip(upper=50) - 29)).to_numpy()
    peak = len(WEEKS) - 6 + distance / 3.2 + rng.normal(0, 0.7, len(states))
    from_peak = (np.arange(len(WEEKS))[:, None] - peak + 26) % 52 - 26
    final = rng.poisson(rng.uniform(400, 1500, len(states)) * (0.02 + np.exp(-((from_peak / 6.5) ** 2))))
    arrival, vintages = rng.uniform(0.85, 1.15, final.shape), []
    for length in range(len(WEEKS) - VINTAGES + 1, len(WEEKS) + 1):
        missing = 1 - np.append(np.ones(length - len(REPORTED)), REPORTED)[:, None]
        counts = np.round(final[:length] * (1 - missing * arrival[:length])).astype(int)
        wide = pd.DataFrame(counts, WEEKS[:length], states["code"]).assign(US=counts.sum(axis=1))
        long = wide.rename_axis(index="date", columns="state").stack().rename("admissions").reset_index()
        vintages.append(long.assign(as_of=WEEKS[length - 1] + pd.Timedelta(days=4)))
    return pd.concat(vintages)


def screenshot(browser: Browser, address: str, last: str) -> Image.Image:
    """Of a page, down to the element `last`."""
    page = browser.new_page(viewport={"width": 1280, "height": 1400}, offline=True)
    page.goto(address)
    box = page.locator(last).bounding_box()
    area = {"x": 0, "y": 0, "width": 1280, "height": box["y"] + box["height"] + 1}
    return Image.open(io.BytesIO(page.screenshot(clip=area)))


def side_by_side(pictures: list[Image.Image]) -> Image.Image:
    framed = [
        ImageOps.expand(ImageOps.expand(ImageOps.contain(one, (9999, HEIGHT)), 1, "gray"), 8, "white")
        for one in pictures
    ]
    whole = Image.new("RGB", (sum(one.width for one in framed), framed[0].height))
    for at, one in enumerate(framed):
        whole.paste(one, (sum(before.width for before in framed[:at]), 0))
    return whole


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        simulated().to_csv(file := Path(folder, "simulated.csv"), index=False)
        casecast.page(casecast.load(file, label="admissions (simulated)"), html := Path(folder, "page.html"))
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-lcd-text"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = screenshot(browser, html.as_uri(), "#places tbody tr:nth-child(3)")
        thesis = screenshot(browser, (ROOT / "results/index.html").as_uri(), "#fits")
    report = pypdfium2.PdfDocument(ROOT / "results/report.pdf")
    fits = next(one for one in report if "Ireland: Parameters" in one.get_textpage().get_text_range())
    printed = [one.render(scale=2, crop=(40, 20, 40, 20)).to_pil() for one in (report[0], fits)]
    for name, picture in (("page", page), ("results", side_by_side([thesis, *printed]))):
        picture.convert("RGB").save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
