"""Sphinx's settings. `make docs` builds the site in site/, and any warning fails it."""

import os
import re
import runpy
import sys
import tempfile
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import casecast

TOOLS = Path(__file__).parents[1] / "tools"
with_output = runpy.run_path(str(TOOLS / "run_tutorial.py"))["with_output"]

project = "casecast"
release = casecast.__version__
extensions = ["myst_nb", "sphinx_copybutton"]

myst_enable_extensions = ["attrs_block", "dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the -- of a flag into a dash
highlight_language = "text"

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600
nb_merge_streams = True

html_theme = "furo"
html_title = f"casecast {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # a browser will not fetch the summaries of a site that is opened from disk
copybutton_selector = "div:not(.printed) > div.highlight > pre"


def run_tutorial(app, page, source):
    if page == "tutorials/command-line":
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        with tempfile.TemporaryDirectory() as folder:
            source[0] = with_output(source[0], Path(folder), os.environ | {"PATH": path})


def write_mathml(writer, node):
    """Browsers draw MathML themselves, so equations need no script and no network."""
    is_block = isinstance(node, nodes.math_block)
    mathml = convert(node.astext(), display="block" if is_block else "inline")
    mathml = re.sub(r"<mi>(sin|cos|log|exp)</mi>", r'<mo lspace="0.1em" rspace="0.1em">\1</mo>', mathml)
    mathml = mathml.replace("<mi>&#x0007E;</mi>", "<mo>&sim;</mo>")  # the converter takes \sim for a letter
    writer.body.append(f'<div class="equation">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def setup(app):
    app.connect("source-read", run_tutorial)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
