"""Copy the thesis's files into the user's LaTeX project."""

from pathlib import Path

from casecast.workflow.job import Job, run_job


def main(job: Job) -> list[Path]:
    from casecast.files import write_json
    from casecast.report.thesis.export import export, withdraw
    from casecast.workflow.reruns import ledger
    from casecast.workflow.reruns.user_files import KEPT

    wanted = job.params.export
    targets = {name: Path(target) for name, (_, target) in wanted["files"].items()}
    own = {Path(path).absolute() for path in ledger.Journal(job.rule).untouched()}
    sources = {Path(target): Path(source) for source, target in wanted["files"].values()}
    changed = export(sources, {target for target in sources if target.absolute() in own})
    if not wanted["partial"]:
        folders = {Path(folder).absolute() for folder in wanted["folders"]}
        stale = own - {path for target in sources for path in (target.absolute(), target.resolve())}
        withdraw(sorted(path for path in stale if path.parent in folders), KEPT / "export")
    names = [name for name, target in targets.items() if target in changed]
    write_json(job.output[0], {"to": wanted["to"], "files": list(targets), "changed": names})
    return list(sources)


run_job(main, globals())
