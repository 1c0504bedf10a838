"""What happens around a run's jobs: claiming the folder, guarding the user's files, and reporting.

Snakemake calls no `onstart` or `onsuccess` of a module. So a run begins when Snakemake first asks for the
inputs of one of these rules, and ends with the process.
"""

import atexit
import contextlib
import logging
import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from casecast.errors import CasecastError
from casecast.report.thesis.names import FOLDER as THESIS
from casecast.workflow import preload
from casecast.workflow.config import Config
from casecast.workflow.reruns import decision, ledger, leftovers, lock, user_files
from casecast.workflow.snakemake_internals import Rule, ScheduledJob, Snakemake
from casecast.workflow.targets import Targets
from casecast.workflow.terminal import messages, summary

_runs: dict[Path, "Run"] = {}


def one_per_folder(run: "Run") -> "Run":
    """Snakemake reads a module anew for each `use rule`, and they all make one run."""
    return _runs.setdefault(run.folder, run)


class Run:
    def __init__(self, snakemake: Snakemake, config: Config, targets: Targets, notes: Sequence[str]) -> None:
        """Make it in the working folder, which for a module is its prefix."""
        self._snakemake, self._config, self._targets, self._notes = snakemake, config, targets, notes
        self.folder = Path.cwd()
        self.cleaning: Any = None  # the checkpoint
        self._rules: dict[str, Rule] = {}
        self._begun = False

    def adopt_rules(self) -> None:
        """Call it after the last rule."""
        rules = self._snakemake.rules()
        self._rules.update(rules)
        for rule in rules.values():
            decision.rerun_by_content(rule, self._snakemake, self._begin)

    def record_locks(self) -> None:
        lock.record(self.folder, self._snakemake.lock_files())

    def leftovers(self) -> list[str]:
        return leftovers.leftovers(self._config, self._snakemake, self.folder)

    def _begin(self) -> None:
        if self._begun:
            return
        self._begun = True
        if not self._snakemake.executes:
            if not lock.is_claimed(self.folder):
                decision.renew_stamp(self.folder)
            return
        with messages.stop_on_mistake():
            lock.claim(self.folder)
            self._keep_user_files()  # those of a run that was killed
            user_files.set_aside(self.folder)
            messages.clear(self.folder)
            atexit.register(self._end)
            decision.renew_stamp(self.folder)
            self._inform([*summary.source_lines(self._targets.known_inputs), *self._notes])
            self._redate_inputs()
        self._snakemake.lift_rate_limit()
        if self._config["preload"] and not self._snakemake.touches:
            preload.start()

    def _end(self) -> None:
        with contextlib.chdir(self.folder):
            names = {rule.name: name for name, rule in self._rules.items()}
            jobs = [job for job in self._snakemake.jobs() if job.rule in names]
            for job in jobs if self._snakemake.touches else ():
                if job.finished:
                    decision.accept_outputs(self._rules[names[job.rule]], job, self._snakemake.prefix)
            self._keep_user_files()
            export = self._rules["export"].name if "export" in self._rules else "export"
            self._print(exported := messages.left_by_jobs(logging.WARNING, export))
            if self._snakemake.succeeded:
                notes = [note for note in messages.left_by_jobs(logging.WARNING) if note not in exported]
                self._succeed(jobs, {names[job.rule] for job in jobs}, notes)
            mistakes = summary.at_most(messages.left_by_jobs(logging.ERROR), "results/logs")
            self._print(mistakes, "error: ")
            lock.release(self.folder)

    def _succeed(self, jobs: Sequence[ScheduledJob], rules: set[str], notes: Sequence[str]) -> None:
        if "all" in rules:
            leftovers.remember_asked(self._config, (ledger.job_name(j.rule, j.wildcards) for j in jobs))
        left_over = self.leftovers()
        # Whoever copies the thesis's folder takes all that is in it.
        leftovers.delete(in_thesis := [path for path in left_over if Path(path).is_relative_to(THESIS)])
        self._inform(summary.window_lines(self._config) if "clean" in rules else [])
        self._inform(summary.at_most(notes, "results/logs"))
        self._inform(f"left out {line}" for part, line in self._targets.left_out if rules & {"all", part})
        self._inform(summary.leftover_lines(len(left_over) - len(in_thesis)))
        if made := [ledger.within(self._snakemake.prefix, path) for job in jobs for path in job.output]:
            self._inform(summary.product_lines(made))

    def _redate_inputs(self) -> None:
        """Snakemake fails any job whose input is dated after it ends, as a zip from further east can be."""
        for chosen in self._targets.known_inputs:
            path = self.folder / chosen.path
            if path.exists() and path.stat().st_mtime > time.time() + 1:
                try:
                    os.utime(path)
                except OSError:
                    raise CasecastError(f"{chosen.path} is dated in the future. Use a copy of it.") from None
                self._print([f"{chosen.path} was dated in the future, and is now dated today"])

    def _keep_user_files(self) -> None:
        self._print(summary.kept_lines(user_files.keep_replaced(self.folder)))

    def _inform(self, lines: Iterable[str]) -> None:
        self._print(() if self._snakemake.is_quiet else lines)

    def _print(self, lines: Iterable[str], label: str = "") -> None:
        where = f"in {self._snakemake.prefix}/, " if self._snakemake.prefix.parts else ""
        for line in lines:
            messages.print_message(f"{label}{where}{line}")
