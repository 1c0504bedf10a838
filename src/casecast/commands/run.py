"""Run the packaged workflow in the current folder, with ./config.yaml if there is one.

Every argument goes to Snakemake. Without --cores, all cores are used.
"""

import argparse
import os
import sys

from casecast.paths import ROOT

EXAMPLES = """\
casecast run --cores 2
casecast run scores --cores 2 --config 'cases={file: cases.csv}' places=all
casecast run --list-rules
casecast run --profile slurm"""

_PROFILES = ROOT / "workflow" / "profiles"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("snakemake", nargs="*", metavar="ARG", help="targets and options, as for snakemake")


def run(arguments: argparse.Namespace) -> None:
    words = list(arguments.snakemake)
    for position, word in enumerate(words[1:], start=1):
        # A packaged profile can be named, since its path is somewhere inside the environment.
        if words[position - 1] == "--profile" and word in {profile.name for profile in _PROFILES.iterdir()}:
            words[position] = str(_PROFILES / word)
    chosen = any(word.startswith(("--cores", "--jobs", "--profile", "-c", "-j")) for word in words)
    own = ["--snakefile", str(ROOT / "Snakefile")]
    # The last of ours takes exactly one value, so a target that follows is not mistaken for another.
    command = [sys.executable, "-P", "-m", "snakemake", *([] if chosen else ["--cores", "all"]), *own, *words]
    os.execv(sys.executable, command)
