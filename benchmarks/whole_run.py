"""The default workflow on two cores: from an empty folder, and again with nothing to do."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import peer_r
from benchmarks.frame import ROOT, Missing, Result, duration, elapsed, execute, warm_seconds, within

_ONE_RULE = 'rule all:\n    output: touch("done")\n'
_WHOLE = "Whole default run from an empty folder, two cores"
_SHARE_OF_R = 0.25


def run() -> list[Result]:
    with TemporaryDirectory() as scratch:
        first_use, folder, trivial = (Path(scratch, name) for name in ("first", "run", "trivial"))
        for each in (first_use, folder, trivial):
            each.mkdir()
        # Kernels are compiled, and fonts are listed, once after an install.
        _snakemake(ROOT / "Snakefile", first_use)
        whole = elapsed(lambda: _snakemake(ROOT / "Snakefile", folder))

        finished = _modified(folder / "results")
        idle = warm_seconds(lambda: _snakemake(ROOT / "Snakefile", folder))
        if changed := _modified(folder / "results").items() - finished.items():
            raise RuntimeError(f"a second run rewrote {sorted(path.name for path, _ in changed)}")
        (trivial / "Snakefile").write_text(_ONE_RULE)
        one_rule = warm_seconds(lambda: _snakemake(trivial / "Snakefile", trivial))
    return [_against_r(whole), within("A run with nothing to do", idle, "a one-rule Snakefile", one_rule, 2)]


def _against_r(whole: float) -> Result:
    try:
        return within(_WHOLE, whole, "R's fits alone", peer_r.all_fits_seconds(), _SHARE_OF_R)
    except Missing as why:
        return Result(_WHOLE, duration(whole), "", f"no peer: {why}", f"at most {_SHARE_OF_R}×", None)


def _snakemake(snakefile: Path, folder: Path) -> None:
    execute([sys.executable, "-m", "snakemake", "--snakefile", snakefile, "--cores", "2"], folder)


def _modified(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}
