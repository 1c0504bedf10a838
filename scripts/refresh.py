"""Check the live sources in use with a conditional request."""

from pathlib import Path

from casecast.workflow.job import Job, run_job


def main(job: Job) -> None:
    from casecast.errors import CasecastError
    from casecast.workflow.inputs.download import download
    from casecast.workflow.inputs.sources import Sources
    from casecast.workflow.terminal.messages import print_message

    if not job.config["download"]:
        raise CasecastError("Refreshing needs the network. Add `--config download=true`.")
    sources = Sources(job.config)
    in_use = {Path(file): sources.publishing(Path(file).name) for file in job.params.files}
    live = {path: source for path, source in in_use.items() if source.live}
    for path, source in live.items():
        state = "has changed; rerun to update the results" if download(source, path) else "is unchanged"
        print_message(f"{path} {state}")
    if not live:
        print_message("no live source is in use, so there is nothing to refresh")


run_job(main, globals())
