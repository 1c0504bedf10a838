"""The programs that some tests use, and that a machine may lack."""

import os
import shutil
import subprocess
from io import StringIO
from pathlib import Path

import pytest

OPTIONAL = (
    "pdflatex",
    "chromium",
    "chromium-browser",
    "firefox",
    "firefox-esr",
    "Rscript",
    "git",
    "openssl",
    "node",
)


def needs(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


def run_r(package, code, given):
    """`code` makes the table `found` from the data frame `given`."""
    import pandas as pd

    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", f"find.package('{package}')"]).returncode
    ):
        pytest.skip(f"R's {package} is not installed (Debian: r-cran-{package.lower()})")
    before = 'Sys.setenv(TZ = "UTC"); given <- read.csv(file("stdin"))'
    program = "\n".join([before, code, "write.csv(found, row.names = FALSE)"])
    done = subprocess.run(["Rscript", "-e", program], input=given.to_csv(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return pd.read_csv(StringIO(done.stdout))


def path_without(programs, folder):
    """A PATH that finds all that the present one does, except `programs`. `folder` gets the links."""
    entries = []
    for number, entry in enumerate(map(Path, os.get_exec_path())):
        if any((entry / program).exists() for program in programs):
            links = Path(folder, str(number))
            links.mkdir(parents=True)
            for file in entry.iterdir():
                if file.name not in programs:
                    (links / file.name).symlink_to(file.absolute())
            entry = links
        entries.append(str(entry))
    return os.pathsep.join(entries)
