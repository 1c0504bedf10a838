"""Compile a LaTeX file with latexmk."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from casecast.errors import CasecastError
from casecast.files import PathLike, atomic

ADVICE = "install latexmk and pdflatex (TeX Live), or compile results/report.tex elsewhere"

# -norc, because a latexmkrc is a Perl program, and can turn shell escape back on.
_OPTIONS = ("-norc", "-pdf", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "-bibtex-")


def is_installed() -> bool:
    return bool(shutil.which("latexmk") and shutil.which("pdflatex"))


def compile_pdf(source: PathLike, pdf: PathLike, latex_log: PathLike) -> None:
    """Build from nothing, so that the same source gives the same bytes. Only the PDF and the log are kept."""
    if not is_installed():
        raise CasecastError(f"Cannot make {pdf}: {ADVICE}.")
    source = Path(source)
    with tempfile.TemporaryDirectory(prefix="latex-", dir=source.parent) as scratch:
        # Relative names keep the spaces and accents of the folders above out of TeX's way.
        done = subprocess.run(
            ["latexmk", *_OPTIONS, f"-outdir={Path(scratch).name}", source.name],
            cwd=source.parent,
            env={**os.environ, "max_print_line": "1000"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        built, log = (Path(scratch, source.name).with_suffix(suffix) for suffix in (".pdf", ".log"))
        record = log.read_bytes() if log.exists() else done.stdout
        with atomic(latex_log) as kept:
            kept.write_bytes(record)
        if done.returncode or not built.exists():
            errors = re.findall(r"^! +(.*)", record.decode(errors="replace"), re.M)
            cause = errors[0].rstrip(".") if errors else f"latexmk ended with status {done.returncode}"
            raise CasecastError(
                f"{source} did not compile: {cause}. See {latex_log}, or take `report` off `outputs`."
            )
        with atomic(pdf) as kept:
            shutil.copyfile(built, kept)
