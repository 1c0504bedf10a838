"""Run the real workflow in a working folder of its own."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from support.shared import ROOT


@dataclass
class Run:
    code: int
    output: str

    @property
    def jobs(self):
        """Each job that ran, as "rule" or "rule wildcard wildcard"."""
        blocks = re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):\n((?:    .*\n)*)", self.output, re.M)
        found = []
        for rule, body in blocks:
            wildcards = re.search(r"wildcards: (.*)", body)
            found.append(" ".join([rule, *re.findall(r"=([^,]*)", wildcards[1] if wildcards else "")]))
        return sorted(found)

    @property
    def errors(self):
        return re.findall(r"^casecast: error: (.*)", self.output, re.M)


def snakemake(folder, *arguments, config=None, check=True, root=ROOT, cores=1):
    """`config` is written to the folder's config.yaml. `root` is the checkout whose code runs."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    if config is not None:
        (folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        root / "Snakefile",
        "--cores",
        str(cores),
        "--nocolor",
    ]
    done = subprocess.run(
        [*command, *arguments],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(root / "src")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert not check or done.returncode == 0, done.stdout[-6000:]
    return Run(done.returncode, done.stdout)
